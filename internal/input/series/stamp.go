package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Times are whole seconds throughout.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

// The values of Options.DateOrder.
const (
	dayFirst   = "dmy"
	monthFirst = "mdy"
)

// stamp is a date and time as written, before its zone and the order of day and month are known.
type stamp struct {
	year, month, day int
	// open is true for 03/04/2024, which is stored day first.
	open      bool
	hasClock  bool
	hasOffset bool
	clock     int // since midnight
	offset    int // east of UTC
	// zone is one that the text names. With hasOffset, it is the zone of a label such as CET.
	zone *time.Location
}

// wall is the time on the clock as if it were UTC, or false when there is no such date.
func (s stamp) wall(order string) (int64, bool) {
	month, dayOfMonth := s.month, s.day
	if s.open && order == monthFirst {
		month, dayOfMonth = dayOfMonth, month
	}
	date := time.Date(s.year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	return date.Unix() + int64(s.clock), int(date.Month()) == month && date.Day() == dayOfMonth
}

func stampAt(wall time.Time) stamp {
	hours, minutes, seconds := wall.Clock()
	return stamp{
		year: wall.Year(), month: int(wall.Month()), day: wall.Day(),
		hasClock: true, clock: hours*hour + minutes*minute + seconds,
	}
}

// ParseTime reads one date, with or without a time of day. The zone, UTC if nil, applies unless the text has an offset.
func ParseTime(text string, zone *time.Location, dateOrder string) (time.Time, error) {
	if err := checkOrder(dateOrder); err != nil {
		return time.Time{}, err
	}
	s, ok := parseStamp(strings.TrimSpace(text))
	if !ok {
		return time.Time{}, notAStamp(text)
	}
	if dateOrder == "" {
		if dateOrder, ok = findOrder([]stamp{s}); !ok {
			return time.Time{}, openOrder(text)
		}
	}
	wall, ok := s.wall(dateOrder)
	zone = cmp.Or(s.zone, zone)
	switch {
	case !ok:
		return time.Time{}, noSuchDate(text, s, dateOrder)
	case s.hasOffset || zone == nil:
		return time.Unix(wall-int64(s.offset), 0).UTC(), nil
	}
	first, _, exists := instants(wall, zone)
	if !exists {
		return time.Time{}, fmt.Errorf("%q does not exist in %s: the clocks skip that hour", text, zone)
	}
	return time.Unix(first, 0).UTC(), nil
}

func checkOrder(order string) error {
	if order != "" && order != dayFirst && order != monthFirst {
		return errors.New("`time.date_order` must be dmy or mdy")
	}
	return nil
}

func notAStamp(text string) error {
	return fmt.Errorf("%.60q is not a date and time; write it like 2024-03-31 14:00", text)
}

func openOrder(text string) error {
	return fmt.Errorf("%q may have the day or the month first, and nothing else settles which; set `time.date_order` to dmy or mdy", text)
}

func noSuchDate(text string, s stamp, order string) error {
	if s.open {
		return fmt.Errorf("%q is not a date when read as %s; correct it, or set `time.date_order`", text, order)
	}
	return fmt.Errorf("%q is not a date of the calendar", text)
}

// findOrder settles whether day or month comes first: by a number above 12, or by hours that run on through midnight
// under one reading and leap a month under the other.
func findOrder(stamps []stamp) (string, bool) {
	matters := false
	for _, s := range stamps {
		switch {
		case !s.open:
		case s.day > 12:
			return dayFirst, true
		case s.month > 12:
			return monthFirst, true
		case s.day != s.month:
			matters = true
		}
	}
	if !matters {
		return dayFirst, true
	}
	for i := 1; i < len(stamps); i++ {
		runsOn := func(order string) bool {
			before, _ := stamps[i-1].wall(order)
			after, _ := stamps[i].wall(order)
			return max(after-before, before-after) <= day/2
		}
		if runsOn(dayFirst) != runsOn(monthFirst) {
			if runsOn(dayFirst) {
				return dayFirst, true
			}
			return monthFirst, true
		}
	}
	return "", false
}

var rangeDashes = []string{" - ", "\u00a0-\u00a0", "–", " to ", " bis ", "Z/"}

// parseRange reads a stamp, or two with a dash between. The second may be a time of day alone.
func parseRange(text string) (from, to stamp, ok bool) {
	if !strings.Contains(text, ":") && strings.Contains(text, " ") {
		text = dateAndHours.ReplaceAllString(text, "$1 $2:00 - $3:00")
	}
	for _, dash := range rangeDashes {
		left, right, found := strings.Cut(text, dash)
		if !found {
			continue
		}
		if dash == "Z/" {
			left += "Z"
		}
		if from, ok = parseStamp(strings.TrimSpace(left)); !ok {
			break
		}
		if from, to, ok = endOfRange(from, right); ok {
			return from, to, true
		}
	}
	from, ok = parseStamp(text)
	return from, stamp{}, ok
}

// endOfRange reads what follows the dash. A zone after the end is that of the start too.
func endOfRange(start stamp, text string) (from, to stamp, ok bool) {
	from, text = start, strings.TrimSpace(text)
	if to, ok = parseStamp(text); !ok {
		if to = from; !from.hasClock || !to.readClock(text) {
			return from, to, false
		}
		if to.clock == 0 {
			to.clock = day
		}
	}
	// A label such as CEST gives only its zone, since the clocks may change within the range.
	if !from.hasOffset && from.zone == nil {
		if from.zone = to.zone; to.zone == nil {
			from.hasOffset, from.offset = to.hasOffset, to.offset
		}
	}
	return from, to, true
}

func parseStamp(text string) (s stamp, ok bool) {
	const longest = 80
	if len(text) > longest {
		return s, false
	}
	text = expandCompact(text)
	if at := len(text) - len(".30"); at > len("1.1.24 ") && text[at] == '.' && !strings.Contains(text, ":") &&
		strings.HasSuffix(strings.TrimRightFunc(text[:at], unicode.IsDigit), " ") && strings.Count(text, ".") != 2 {
		text = text[:at] + ":" + text[at+1:] // 14.30, as in the Nordic countries
	}
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		date, zone, _ := strings.Cut(strings.ReplaceAll(text, "[", "("), "(")
		return s, s.readDate(date) && s.readZone(zone)
	}
	date := strings.TrimRightFunc(text[:colon], unicode.IsDigit)
	ok = s.readDate(strings.TrimRight(date, "Tt")) && s.readClock(text[len(date):])
	return s, ok
}

// expandCompact rewrites 20240331, 202403311400, 20240331T140000Z and 20240331:1400.
func expandCompact(text string) string {
	const dateDigits = len("20060102")
	if leadingDigits(text) < dateDigits {
		return text
	}
	date, rest := text[:4]+"-"+text[4:6]+"-"+text[6:dateDigits], strings.TrimLeft(text[dateDigits:], "T: ")
	switch digits := leadingDigits(rest); {
	case digits == 6:
		rest = rest[:2] + ":" + rest[2:4] + ":" + rest[4:]
	case digits == 4:
		rest = rest[:2] + ":" + rest[2:]
	case digits == 2 && len(rest) == 2:
		rest += ":00"
	}
	return date + " " + rest
}

func leadingDigits(text string) int {
	count := 0
	for count < len(text) && '0' <= text[count] && text[count] <= '9' {
		count++
	}
	return count
}

var (
	monthNames = map[string]int{
		"jan": 1, "feb": 2, "mar": 3, "mär": 3, "mrz": 3, "mrt": 3, "apr": 4, "may": 5, "mai": 5, "mei": 5, "jun": 6, "jul": 7,
		"aug": 8, "sep": 9, "oct": 10, "okt": 10, "nov": 11, "dec": 12, "dez": 12,
	}
	ignoredWords = map[string]bool{
		"mon": true, "tue": true, "wed": true, "thu": true, "fri": true, "sat": true, "sun": true, "at": true,
		"mo": true, "di": true, "mi": true, "do": true, "fr": true, "sa": true, "so": true,
	}
)

func (s *stamp) readDate(text string) bool {
	var numbers, widths []int
	named := 0
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("-./,", r) || unicode.IsSpace(r) }) {
		digits := leadingDigits(word)
		if digits == 0 {
			letters := []rune(strings.ToLower(word))
			short := string(letters[:min(3, len(letters))])
			if monthNames[short] == 0 && !ignoredWords[short] {
				return false
			}
			named = max(named, monthNames[short])
			continue
		}
		if ending := word[digits:]; digits > 4 || ending != "" && ending != "st" && ending != "nd" && ending != "rd" && ending != "th" {
			return false
		}
		number, _ := strconv.Atoi(word[:digits])
		numbers, widths = append(numbers, number), append(widths, digits)
	}
	switch count := len(numbers); {
	case named > 0 && count == 1 && widths[0] == 4:
		s.year, s.month, s.day = numbers[0], named, 1
	case named > 0 && count == 2 && widths[0] == 4:
		s.year, s.month, s.day = numbers[0], named, numbers[1]
	case named > 0 && count == 2:
		s.year, s.month, s.day = numbers[1], named, numbers[0]
	case named > 0:
		return false
	case count == 2 && widths[0] == 4 && text[4] == '-':
		s.year, s.month, s.day = numbers[0], numbers[1], 1
	case count == 3 && widths[0] == 4:
		s.year, s.month, s.day = numbers[0], numbers[1], numbers[2]
	case count == 3 && (widths[2] == 2 || widths[2] == 4):
		s.year, s.month, s.day = numbers[2], numbers[1], numbers[0]
		s.open = !strings.Contains(text, ".") // nobody writes the month first with points
	default:
		return false
	}
	// Two-digit years turn over as in POSIX.
	if s.year < 69 {
		s.year += 2000
	} else if s.year < 100 {
		s.year += 1900
	}
	return s.year >= 1900 && s.year < 2200 && s.month <= 31 && s.day <= 31
}

// readClock reads 14:00, 2:00:00.0 PM or 24:00, and any zone after it.
func (s *stamp) readClock(text string) bool {
	var parts [3]int
	count := 0
	for ; count < len(parts); count++ {
		digits := leadingDigits(text)
		if digits != 2 && (digits != 1 || count > 0) {
			return false
		}
		parts[count], _ = strconv.Atoi(text[:digits])
		if text = text[digits:]; !strings.HasPrefix(text, ":") {
			break
		}
		text = text[1:]
	}
	if count == 0 || count == len(parts) || parts[1] >= 60 || parts[2] >= 60 {
		return false
	}
	if count == 2 && strings.IndexAny(text, ".,") == 0 {
		digits := leadingDigits(text[1:])
		fraction, _ := strconv.ParseFloat("0."+text[1:1+digits], 64)
		parts[2] += int(math.Round(fraction))
		text = text[1+digits:]
	}
	text = strings.ToUpper(strings.TrimSpace(text))
	for _, half := range []string{"AM", "PM", "A.M.", "P.M."} {
		if rest, found := strings.CutPrefix(text, half); found && parts[0] <= 12 {
			text, parts[0] = rest, parts[0]%12
			if half[0] == 'P' {
				parts[0] += 12
			}
		}
	}
	s.hasClock, s.clock = true, parts[0]*hour+parts[1]*minute+parts[2]
	return s.clock <= day && s.readZone(strings.TrimPrefix(text, "UHR"))
}

// readZone reads an offset, a label or the name of a zone, if there is any text.
func (s *stamp) readZone(text string) bool {
	if text = strings.Trim(text, " ()[]"); text == "" {
		return true
	}
	text, _, _ = strings.Cut(strings.ToUpper(text), "[") // Java adds [Europe/Berlin] after the offset
	if s.offset, s.hasOffset = parseOffset(text); s.hasOffset {
		if name := labelZones[text]; name != "" {
			s.zone = knownZone(name)
		}
		return true
	}
	if strings.Contains(text, "/") {
		s.zone = knownZone(text)
	}
	return s.zone != nil
}
