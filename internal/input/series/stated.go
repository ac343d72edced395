package series

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

var (
	zoneName = regexp.MustCompile(`(?:^|[^A-Z])((?:EUROPE|AMERICA|ASIA|AFRICA|AUSTRALIA|ATLANTIC|PACIFIC|US)/[A-Z_]+|(?:UTC|GMT)(?: ?[+-]\d[\d:]*)?|` +
		`[+-]\d\d:\d\d|CET[/_]CEST|MEZ/MESZ|EET/EEST|WET/WEST|CES?T|MES?Z|EES?T|WET|BST|[EMP][SD]T|CDT)(?:$|[^A-Z])`)
	utcInPreamble  = regexp.MustCompile(`(?i)\btimes?(?:stamps?)?"?(?: are| is)?(?: in |: "?)UTC(?:$|[^+-])`)
	zoneInPreamble = regexp.MustCompile(`(?is)(?:time ?zone|zeitzone|\b(?:times|timestamps|hours) (?:are|in))(.{0,200})`)
	summerLabel    = regexp.MustCompile(`^(CEST|MESZ|EEST|BST|.DT)$`)
)

// statedZone is a zone that a file names for its stamps.
type statedZone struct {
	*time.Location
	name string
	// exact is false for a name such as MEZ or GMT+1, which downloads also put above stamps that follow summer time.
	exact bool
}

func findZone(text string) statedZone {
	found := zoneName.FindStringSubmatch(strings.ToUpper(text))
	if found == nil {
		return statedZone{}
	}
	name := strings.Replace(found[1], "CET_", "CET/", 1)
	zone := knownZone(name)
	return statedZone{zone, name, zone != nil && (zone == time.UTC || strings.Contains(name, "/") || strings.HasPrefix(name, "UTC"))}
}

// zoneOfTable looks in the cells, then in the headings of the times, then above the header.
func (s *Set) zoneOfTable() statedZone {
	t, c := s.table, s.times
	if from, _, err := c.read(c.sample); err == nil && from.zone != nil && !from.hasOffset {
		return statedZone{from.zone, from.zone.String(), true}
	}
	heading := t.Header[c.start]
	if more := max(c.clock, c.ordinals); more != none {
		heading += " " + t.Header[more]
	}
	key, preamble := headingKey(heading), strings.Join(t.Preamble, "\n")
	for _, spelling := range []string{heading, table.SplitWords(heading), key} {
		if stated := findZone(spelling); stated.Location != nil {
			return stated
		}
	}
	switch {
	case heading == "time" && slices.Contains(t.Header, "local_time"): // Renewables.ninja
		return statedZone{time.UTC, "UTC", true}
	case key == "hour_dk" || key == "time_dk" || key == "minutes5_dk": // Energinet
		return findZone("Europe/Copenhagen")
	case strings.Contains(key, "local"):
		if _, zone, found := strings.Cut(preamble, heading+" in "); found {
			return findZone(upTo(zone, ",\n"))
		}
	case utcInPreamble.MatchString(preamble):
		return statedZone{time.UTC, "UTC", true}
	default:
		if found := zoneInPreamble.FindStringSubmatch(preamble); found != nil {
			return findZone(found[1])
		}
	}
	return statedZone{}
}

// offsets gives a zone's offsets in winter and in summer, by today's rules.
func offsets(zone *time.Location) [2]int {
	_, january := time.Date(2024, time.January, 1, 0, 0, 0, 0, zone).Zone()
	_, july := time.Date(2024, time.July, 1, 0, 0, 0, 0, zone).Zone()
	return [2]int{min(january, july), max(january, july)}
}

// allows says whether stamps under this name may be in a zone.
func (z statedZone) allows(zone *time.Location) bool {
	switch own, other := offsets(z.Location), offsets(zone); {
	case z.exact:
		return own == other
	case summerLabel.MatchString(z.name):
		return own[1] == other[1]
	default:
		return own[0] == other[0]
	}
}

// chooseZone takes the file's word over the case's. A zone that was set for this file alone overrules an inexact name.
// Where that zone and the file disagree, a warning says which was taken.
func (s *Set) chooseZone(options Options) {
	if s.zone = time.UTC; s.times.counts {
		return
	}
	t, own := s.table, s.zoneOfTable()
	given, source := cmp.Or(options.FileZone, options.Zone), zoneOfCase
	if options.FileZone != nil {
		source = zoneOfEntry
	}
	switch {
	case own.Location == nil && given == nil:
		s.zoneSource = zoneAssumed
	case own.Location == nil, !own.exact && given != nil && (own.allows(given) || options.FileZone != nil):
		s.zone, s.zoneSource = given, source
	default:
		s.zone, s.zoneSource = own.Location, zoneOfFile
	}
	first, _, _ := s.times.read(s.times.sample)
	switch heading := t.Header[s.times.start]; {
	case first.hasOffset:
	case own.Location != nil && options.FileZone != nil && !own.allows(options.FileZone):
		s.warn(diag.At(t.File, t.HeaderLine, "the file gives its times in %s, and the series' zone is %s; they were read in %s", own.name, options.FileZone, s.zone))
	case s.zoneSource == zoneAssumed && localHeading.MatchString(heading):
		s.warn(diag.At(t.File, t.HeaderLine, "%q is not in UTC, but was read so; set `time.zone`, such as Europe/Berlin", heading))
	}
}

var localHeading = regexp.MustCompile(`(?i)lo[ck]al|ortszeit|\b(CST|IST|AEST|JST)\b`)
