package schema

import (
	"strings"

	"h2flow/internal/input/document"
	"h2flow/internal/input/table"
)

// writtenNumber is a number of a document, as it stands there.
type writtenNumber struct {
	place document.Place
	text  string
}

// spellings gathers how the numbers of a document are written. YAML and JSON read 550.000 as 550, which is not what
// someone means who also writes 1.100.000.
type spellings struct {
	ambiguous                     []writtenNumber
	thousandsPoints, decimalComma map[string]writtenNumber // by file
}

func (s *spellings) note(place document.Place, text string) {
	if s.thousandsPoints == nil {
		s.thousandsPoints, s.decimalComma = map[string]writtenNumber{}, map[string]writtenNumber{}
	}
	switch number, spelt := (writtenNumber{place, text}), table.SpellingOf(text); {
	case spelt.ThousandsPoints:
		s.thousandsPoints[place.File] = number
	case spelt.DecimalComma:
		s.decimalComma[place.File] = number
	case spelt.Ambiguous && strings.Contains(text, "."):
		s.ambiguous = append(s.ambiguous, number)
	}
}

// checkSpellings refuses a number such as 550.000 in a file that has points between thousands, and warns of it beside
// decimal commas.
func (r *Reader) checkSpellings() {
	warned := false
	for _, number := range r.spellings.ambiguous {
		whole := strings.Replace(number.text, ".", "", 1)
		_, hasComma := r.spellings.decimalComma[number.place.File]
		if other, found := r.spellings.thousandsPoints[number.place.File]; found {
			r.Refuse(number.place, "%s is ambiguous beside %s%s, whose points mark thousands; write both without thousands marks, as in %s",
				number.text, other.text, other.place.Mention(" on line %d"), whole)
		} else if !warned && (hasComma || r.Decimal == "," && strings.HasSuffix(number.text, "00")) {
			warned = true
			r.warn(number.place, "%s was read with a decimal point, though other numbers have a decimal comma; if it is %s, write that", number.text, whole)
		}
	}
	r.spellings = spellings{}
}
