package series

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // zones must work on a machine with no zone database
)

// labelHours are the offsets of the labels that follow a time of day. Labels with several meanings (CST, IST) are left out.
var labelHours = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3,
	"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// clockZones are the zones meant by the names of a clock that changes in summer.
var clockZones = map[string]string{
	"CET/CEST": "Europe/Brussels", "MEZ/MESZ": "Europe/Berlin", "EET/EEST": "Europe/Athens", "WET/WEST": "Europe/Lisbon",
	"CET": "Europe/Brussels", "MEZ": "Europe/Berlin", "EET": "Europe/Athens", "WET": "Europe/Lisbon",
}

// labelZones are the zones in which labels are used. A file that has one in winter may keep it in summer.
var labelZones = map[string]string{
	"CET": "CET", "CEST": "CET", "MEZ": "MEZ", "MESZ": "MEZ", "EET": "EET", "EEST": "EET", "WET": "WET", "WEST": "WET",
}

var knownZones sync.Map

// knownZone is Zone for a name that comes in every row. It is nil for an unknown one.
func knownZone(name string) *time.Location {
	if zone, known := knownZones.Load(name); known {
		return zone.(*time.Location)
	}
	zone, err := Zone(name)
	if err == nil {
		knownZones.Store(name, zone)
	}
	return zone
}

// Zone finds a time zone by its IANA name, in any letter case, or by an offset such as +01:00 or UTC+1.
func Zone(name string) (*time.Location, error) {
	name = strings.TrimSpace(name)
	upper := strings.ToUpper(name)
	if known, ok := clockZones[upper]; ok {
		name = known
	} else if offset, ok := parseOffset(upper); ok && offset == 0 || name == "" {
		return time.UTC, nil
	} else if ok {
		return time.FixedZone(name, offset), nil
	}
	// "Local" would make a case's result depend on the machine.
	if !strings.HasPrefix(upper, "LOCAL") {
		for _, spelling := range []string{name, capitalise(name)} {
			if zone, err := time.LoadLocation(spelling); err == nil {
				return zone, nil
			}
		}
	}
	for _, region := range []string{"Europe/", "America/", "Asia/", "Australia/", "Africa/"} {
		city := capitalise(name[strings.LastIndex(name, "/")+1:])
		if _, err := time.LoadLocation(region + city); err == nil {
			return nil, fmt.Errorf("unknown time zone %q; did you mean %q?", name, region+city)
		}
	}
	return nil, fmt.Errorf("unknown time zone %.60q; use a name such as Europe/Berlin, UTC, or an offset such as +01:00", name)
}

func capitalise(name string) string {
	letters := []byte(strings.ToLower(strings.ReplaceAll(name, " ", "_")))
	for i, letter := range letters {
		if (i == 0 || letters[i-1] == '/' || letters[i-1] == '_') && 'a' <= letter && letter <= 'z' {
			letters[i] -= 'a' - 'A'
		}
	}
	return string(letters)
}

var offsetForm = regexp.MustCompile(`^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: \(?[A-Z]{3,4})?$`)

// parseOffset reads a label or an offset, in capitals, as seconds east of UTC.
func parseOffset(text string) (int, bool) {
	if hours, ok := labelHours[text]; ok {
		return hours * 3600, true
	}
	parts := offsetForm.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	hours, _ := strconv.Atoi(parts[2])
	minutes, _ := strconv.Atoi(parts[3])
	offset := hours*3600 + minutes*60
	if parts[1] == "-" {
		offset = -offset
	}
	return offset, hours <= 14
}

// instants gives the first and the last moment, in Unix seconds, at which a zone's clocks show a wall time.
// They differ in the hour that comes twice; there is none in the hour that is skipped.
func instants(wall int64, zone *time.Location) (first, last int64, exists bool) {
	if zone == time.UTC {
		return wall, wall, true
	}
	for _, near := range []int64{wall - day, wall + day} {
		_, offset := time.Unix(near, 0).In(zone).Zone()
		moment := wall - int64(offset)
		if _, actual := time.Unix(moment, 0).In(zone).Zone(); actual != offset {
			continue
		}
		if !exists {
			first = moment
		}
		last, exists = moment, true
	}
	return first, last, exists
}
