package series

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// sample is a file, how a case reads it, and the values or the parts of the refusal that must result.
type sample struct {
	text, zone, order string
	fileZone          string
	warning           string        // a part of the only one
	column            string        // "x" if empty
	start             string        // 2024-01-01T00:00Z if empty
	step              time.Duration // an hour if zero
	want              []float64
	steps             int // for a refusal
	refusal           []string
}

func (c sample) open() (*Set, error) {
	options := Options{DateOrder: c.order}
	parsed, err := table.Parse("f", []byte(c.text), "", table.Options{})
	if c.zone != "" && err == nil {
		options.Zone, err = Zone(c.zone)
	}
	if c.fileZone != "" && err == nil {
		options.FileZone, err = Zone(c.fileZone)
	}
	if err != nil {
		return nil, err
	}
	return Parse(parsed, options)
}

func (c sample) values() ([]float64, error) {
	set, err := c.open()
	if err != nil {
		return nil, err
	}
	if c.column == "" {
		c.column = "x"
	}
	if c.start == "" {
		c.start = "2024-01-01T00:00Z"
	}
	if c.step == 0 {
		c.step = time.Hour
	}
	column, found := set.Find(c.column)
	start, err := time.Parse("2006-01-02T15:04Z", c.start)
	if !found || err != nil {
		return nil, errors.Join(err, fmt.Errorf("columns: %q", set.Columns()))
	}
	values, err := set.Values(column, Run{start, c.step, max(len(c.want), c.steps)})
	if got := set.Warnings(); err == nil && (len(got) != min(1, len(c.warning)) || len(got) > 0 && !strings.Contains(got[0], c.warning)) {
		err = fmt.Errorf("warnings: %q", got)
	}
	return values, err
}

func check(t *testing.T, samples map[string]sample) {
	for name, c := range samples {
		t.Run(name, func(t *testing.T) {
			got, err := c.values()
			if c.refusal == nil && (err != nil || !cmp.Equal(got, c.want)) {
				t.Errorf("got %v, %v; want %v", got, err, c.want)
			}
			for _, part := range c.refusal {
				if !diag.Is(err) || !strings.Contains(err.Error(), part) {
					t.Errorf("got %v, %v; want a refusal with %q", got, err, part)
				}
			}
		})
	}
}

// hours writes a series whose rows hold 1, 2, 3... at the given times of one day.
func hours(date string, clocks ...string) string {
	text := "time,x\n"
	for i, clock := range clocks {
		text += fmt.Sprintf("%s %s,%d\n", date, clock, i+1)
	}
	return text
}

const (
	berlin = "Europe/Berlin"
	spring = "2024-03-31T00:00Z"
	autumn = "2024-10-26T23:00Z"
)

var (
	oneTwo  = []float64{1, 2}
	oneTo3  = []float64{1, 2, 3}
	oneTo4  = []float64{1, 2, 3, 4}
	halfway = 30 * time.Minute
)

var clockChanges = map[string]sample{
	"23-hour day": {text: hours("2024-03-31", "01:00", "03:00", "04:00"), zone: berlin, start: spring, want: oneTo3},
	"25-hour day": {text: hours("2024-10-27", "01:00", "02:00", "02:00", "03:00"), zone: berlin, start: autumn, want: oneTo4},
	"blank row for the skipped hour": {
		text: "time,x\n2024-03-31 01:00,1\n2024-03-31 02:00,\n2024-03-31 03:00,2\n", zone: berlin, start: spring, want: oneTwo,
	},
	"25-hour day, newest first": {
		text: hours("2024-10-27", "03:00", "02:00", "02:00", "01:00"), zone: berlin, start: autumn, want: []float64{4, 3, 2, 1},
	},
	"half-hours": {
		text: hours("2024-10-27", "02:00", "02:30", "02:00", "02:30"), zone: berlin, start: "2024-10-27T00:00Z", step: halfway, want: oneTo4,
	},
	"half-hours sorted by their text": {
		text: hours("2024-10-27", "02:00", "02:00", "02:30", "02:30"), zone: berlin, start: "2024-10-27T00:00Z", step: halfway,
		want: []float64{1, 3, 2, 4},
	},
	"New York": {
		text: hours("2024-11-03", "12:00 AM", "1:00 AM", "1:00 AM", "2:00 AM"), zone: "america/new york", start: "2024-11-03T04:00Z", want: oneTo4,
	},
	"local days": {
		text: "date,x\n2024-10-25,1\n2024-10-26,2\n2024-10-27,3\n", zone: berlin, start: "2024-10-27T21:00Z", want: []float64{3, 3},
	},
	"offsets overrule the zone": {text: hours("2024-01-01", "01:00+01:00", "06:30 +0530"), zone: "Asia/Tokyo", want: oneTwo},
	"skipped hour, no zone":     {text: hours("2024-03-31", "00:00", "01:00", "03:00"), start: spring, steps: 4, refusal: []string{"f:4", "time.zone"}},
	"doubled hour, no zone":     {text: hours("2024-10-27", "01:00", "02:00", "02:00"), start: "2024-10-27T01:00Z", steps: 2, refusal: []string{"f:4", "line 3", "time.zone"}},
	"value in the skipped hour": {text: hours("2024-03-31", "01:00", "02:00"), zone: berlin, start: spring, steps: 2, refusal: []string{"f:3", "does not exist"}},
	"doubled hour given once": {
		text: hours("2024-10-27", "01:00", "02:00", "03:00", "04:00"), zone: berlin, start: autumn, steps: 4,
		refusal: []string{"2024-10-27T01:00:00Z (2024-10-27 02:00 CET)"},
	},
}

func TestClockChanges(t *testing.T) { check(t, clockChanges) }

// downloads follow the layouts of the portals, with values of our own.
var downloads = map[string]sample{
	"SMARD": {
		text: "\uFEFFDatum von;Datum bis;Netzlast [MWh] Originalauflösungen;Netzlast inkl. Pumpspeicher [MWh] Originalauflösungen\r\n" +
			"31.03.2024 01:00;30.03.2024 02:00;1.000,50;-\r\n31.03.2024 03:00;31.03.2024 04:00;2.000;-\r\n",
		zone: berlin, start: spring, column: "netzlast", want: []float64{1000.5, 2000},
	},
	"SMARD in English": {
		text: "Start date;End date;Belgium [€/MWh] Original resolutions\nJan 1, 2024 12:00 AM;Jan 1, 2024 1:00 AM;9.00\n" +
			"Jan 1, 2024 1:00 AM;Jan 1, 2024 2:00 AM;1,000.50\n",
		zone: berlin, column: "Belgium [€/MWh]", want: []float64{1000.5},
	},
	"SMARD with date and time apart": {
		text: "Datum;Anfang;Ende;x [MWh]\n01.01.2024;01:00;02:00;1\n01.01.2024;02:00;03:00;2\n", zone: berlin, want: oneTwo,
	},
	"ENTSO-E": {
		text: `"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|BE"
"31.03.2024 01:00 - 31.03.2024 02:00","1.00","EUR"
"31.03.2024 02:00 - 31.03.2024 03:00","",""
"31.03.2024 03:00 - 31.03.2024 04:00","2.00","EUR"
"31.03.2024 04:00 - 31.03.2024 05:00","n/e","EUR"`,
		start: spring, column: "Day-ahead Price", want: oneTwo,
	},
	"ENTSO-E with labels": {
		text: `"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"
"27/10/2024 01:00:00 - 27/10/2024 02:00:00 (CEST)","BZN|BE","Without Sequence","1.00","",""
"27/10/2024 02:00:00 (CEST) - 27/10/2024 02:00:00 (CET)","BZN|BE","Without Sequence","2.00","",""
"27/10/2024 02:00:00 (CET) - 27/10/2024 03:00:00","BZN|BE","Without Sequence","3.00","",""
"27/10/2024 03:00:00 - 27/10/2024 04:00:00","BZN|BE","Without Sequence","4.00","",""`,
		start: autumn, column: "Day-ahead Price (EUR/MWh)", want: oneTo4,
	},
	"ENTSO-E in UTC, with two auctions": {
		text: `"MTU (UTC)","Area","Sequence","Day-ahead Price (EUR/MWh)"
"01/02/2024 00:00:00 - 01/02/2024 01:00:00","BZN|DE-LU","Sequence 1","1.00"
"01/02/2024 00:00:00 - 01/02/2024 00:15:00","BZN|DE-LU","Sequence 2","8.00"
"01/02/2024 00:15:00 - 01/02/2024 00:30:00","BZN|DE-LU","Sequence 2","9.00"
"01/02/2024 01:00:00 - 01/02/2024 02:00:00","BZN|DE-LU","Sequence 1","2.00"`,
		zone: berlin, start: "2024-02-01T00:00Z", column: "Sequence 1", want: oneTwo,
	},
	"Energy-Charts": {
		text: "\uFEFFDate (GMT+1),Nuclear,Day Ahead Auction (DE-LU)\n,Power (MW),\"Price (EUR/MWh, EUR/tCO2)\"\n" +
			"2024-01-01T01:00+01:00,0,1\n2024-01-01T02:00+01:00,,2\n",
		column: "Day Ahead Auction (DE-LU)", want: oneTwo,
	},
	"Energy-Charts in summer": {
		text:  "Datum (MEZ);x\n;Leistung (MW)\n01.07.2024 02:00;1\n01.07.2024 03:00;2\n",
		start: "2024-07-01T00:00Z", want: oneTwo,
	},
	"Renewables.ninja": {
		text: "# Renewables.ninja Wind (Point API) - 51.5, 2.9 - Version: 1.3\n# Units: time in UTC, local_time in Europe/Brussels, electricity in kW\n" +
			`# {"units": {"time": "UTC", "local_time": "Europe/Brussels"}, "params": {"lat": "51.5", "lon": "2.9"}}` + "\n" +
			"time,local_time,electricity\n2024-01-01 00:00,2024-01-01 01:00,0.125\n2024-01-01 01:00,2024-01-01 02:00,1.250\n",
		zone: berlin, column: "electricity", want: []float64{0.125, 1.25},
	},
	"Renewables.ninja for a country": {
		text: "\"# Renewables.ninja PV (hourly data) - Version: 1.1\",,\n\"# Units: time in UTC, other columns are capacity factors\",,\n" +
			"time,NATIONAL,BE1\n2024-01-01 00:00:00,1,0\n2024-01-01 01:00:00,2,0\n",
		zone: berlin, column: "national", want: oneTwo,
	},
}

func TestDownloads(t *testing.T) { check(t, downloads) }

var layouts = map[string]sample{
	"ranges":           {text: "time;x\n01.01.2024 00:00 - 01.01.2024 01:00;1\n01.01.2024 01:00 - 02:00;2\n", want: oneTwo},
	"newest first":     {text: hours("2024-01-01", "02:00", "01:00", "00:00"), want: []float64{3, 2, 1}},
	"shuffled":         {text: hours("2024-01-01", "01:00", "00:00", "02:00"), want: []float64{2, 1, 3}},
	"repeated row":     {text: "time,x\n2024-01-01 00:00,1\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n", want: oneTwo},
	"title and notes":  {text: "Prices, 2024\n# checked\n" + hours("2024-01-01", "00:00", "01:00") + "Total,3\nSource: us\n", want: oneTwo, warning: "Total"},
	"units row":        {text: "time,x\nUTC,EUR/MWh\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n", want: oneTwo},
	"bare units row":   {text: "time,x\n-,kg/s\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n", want: oneTwo},
	"currency signs":   {text: "time;x\n01.01.2024 00:00;1,00 €\n01.01.2024 01:00;-€2\n", want: []float64{1, -2}},
	"pandas index":     {text: ",x\n2024-01-01 00:00:00+00:00,1\n2024-01-01 01:00:00+00:00,2\n", want: oneTwo},
	"time last":        {text: "x,When\n1,2024-01-01 00:00\n2,2024-01-01 01:00\n", want: oneTwo},
	"numbers as names": {text: "time,101,102\n2024-01-01 00:00,0,1\n2024-01-01 01:00,0,2\n", column: "102", want: oneTwo},
	"hour of the day":  {text: "date,hour,x\n2024-01-01,1,1\n2024-01-01,2,2\n", want: oneTwo},
	"Unix seconds":     {text: "unix_seconds,x\n1704067200,1\n1704070800,2\n", zone: berlin, want: oneTwo},
	"Unix millis":      {text: "timestamp,x\n1704067200000,1\n1704070800000,2\n", want: oneTwo},
	"day numbers":      {text: "time,x\n45292,1\n45292.04166667,2\n", want: oneTwo},
	"counted hours":    {text: "Time (h),x\n0,1\n0.5,3\n1,5\n1.5,5\n", want: []float64{2, 5}},
	"counted steps":    {text: "step,x\n1,1\n2,2\n", step: halfway, want: oneTwo},
	"long table":       {text: "time,site,flow\n2024-01-01 00:00,w,7\n2024-01-01 01:00,w,8\n2024-01-01 00:00,x,1\n2024-01-01 01:00,x,2\n", want: oneTwo},
	"no times":         {text: "x,y\n1,2\n", refusal: []string{"f:1", "time_column"}},
	"bare count":       {text: "time,x\n0,1\n1,2\n", refusal: []string{"f:2", "name it step, hour"}},
	"no header":        {text: "2024-01-01 00:00,1\n2024-01-01 01:00,2\n", refusal: []string{"f:1", "header"}},
	"bad stamp":        {text: "time,x\n2024-01-01 00:00,1\n2024-01-01 25:00,2\n", steps: 2, refusal: []string{"f:3", "not a date"}},
	"no such day":      {text: hours("2023-02-29", "00:00"), refusal: []string{"f:2", "not a date"}},
	"same name twice":  {text: "time,x,x\n2024-01-01 00:00,1,2\n", steps: 1, refusal: []string{"f:1", `"x"`, "rename"}},
}

func TestLayouts(t *testing.T) { check(t, layouts) }

func TestDateOrder(t *testing.T) {
	open := hours("03/04/2024", "00:00", "01:00")
	check(t, map[string]sample{
		"open":            {text: open, refusal: []string{"f:2", "time.date_order"}},
		"days or months":  {text: "date,x\n01/01/2024,1\n01/02/2024,2\n01/03/2024,3\n", refusal: []string{"f:3", "time.date_order"}},
		"day first":       {text: open, order: "dmy", start: "2024-04-03T00:00Z", want: oneTwo},
		"month first":     {text: open, order: "mdy", start: "2024-03-04T00:00Z", want: oneTwo},
		"settled by a 13": {text: "date,x\n3/12/24,1\n3/13/24,2\n", start: "2024-03-12T23:00Z", want: oneTwo},
		"settled by the hours": {
			text: "time,x\n03/04/2024 23:00,1\n03/05/2024 00:00,2\n", start: "2024-03-04T23:00Z", want: oneTwo,
		},
		"contradicted": {text: "date,x\n13/04/2024,1\n", order: "mdy", refusal: []string{"f:2", "time.date_order"}},
	})
}

func TestResampling(t *testing.T) {
	quarters := hours("2024-01-01", "00:00", "00:15", "00:30", "00:45")
	mixed := hours("2024-01-01", "00:00", "01:00", "02:00", "03:00", "03:15", "03:30", "03:45")
	check(t, map[string]sample{
		"finer":            {text: quarters, want: []float64{2.5}},
		"coarser":          {text: hours("2024-01-01", "00:00", "01:00"), step: halfway, want: []float64{1, 1, 2, 2}},
		"out of phase":     {text: hours("2024-01-01", "00:00", "01:00"), start: "2024-01-01T00:15Z", want: []float64{1.25}},
		"hours, then less": {text: mixed, want: []float64{1, 2, 3, 5.5}},
		"months":           {text: "month,x\n2024-01,1\n2024-02,2\n2024-03,3\n", start: "2024-03-31T23:00Z", want: []float64{3}},
		"stated ends": {
			text: "start,end,x\n2024-01-01 00:00,2024-01-01 01:00,1\n2024-01-01 01:00,2024-01-01 04:00,2\n", want: []float64{1, 2, 2, 2},
		},
		"gap outside the run": {text: hours("2024-01-01", "00:00", "01:00", "05:00"), want: oneTwo, warning: "gap"},
		"gap": {
			text: hours("2024-01-01", "00:00", "01:00", "03:00", "04:00"), steps: 5, refusal: []string{"f:4", "2024-01-01T02:00:00Z", "gap"},
		},
		"gap in the finer part": {text: mixed + "2024-01-01 04:15,8\n", steps: 5, refusal: []string{"f:9", "2024-01-01T04:00:00Z"}},
		"gap between ranges": {
			text: "time,x\n2024-01-01 00:00 - 01:00,1\n2024-01-01 02:00 - 03:00,2\n", steps: 3, refusal: []string{"2024-01-01T01:00:00Z"},
		},
		"empty cell":  {text: "time,x\n2024-01-01 00:00,1\n2024-01-01 01:00,-\n", steps: 2, refusal: []string{"f:3", "2024-01-01T01:00:00Z"}},
		"too short":   {text: quarters, steps: 2, refusal: []string{"f:5", "2024-01-01T01:00:00Z", "time.steps"}},
		"starts late": {text: hours("2024-01-01", "01:00", "02:00"), steps: 1, refusal: []string{"2024-01-01T00:00:00Z", "time.start"}},
	})
}

func TestParseTime(t *testing.T) {
	want := time.Date(2024, time.March, 25, 14, 30, 0, 0, time.UTC)
	for _, text := range []string{
		"2024-03-25T14:30:00Z", "2024-03-25t14:30z", "2024-03-25 15:30", "2024-03-25 14:29:59.9999 UTC", "2024/03/25 09:30 -05:00",
		"25.03.2024 15:30 Uhr", "25.3.24, 15:30", "3/25/2024 3:30 pm", "25-Mar-2024 15:30", "Monday, March 25th, 2024 at 3:30\u202fPM",
		"25. März 2024 15:30 MEZ", "Mon, 25 Mar 2024 14:30:00 GMT", "20240325T143000Z", "202403251530", "2024-03-25 16:30 GMT+2",
		"2024-03-25 15:30:00 +0100 CET", "2024-03-25T15:30:00+01:00[Europe/Berlin]", "25.03.2024 15.30",
	} {
		zone, _ := Zone(berlin)
		if got, err := ParseTime(text, zone, ""); err != nil || !got.Equal(want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "noon", "2024", "2024-13-01", "2024-03-25 14:60", "2024-03-25 14:30 XYZ", "03/04/2024", "2024-03-31 02:30"} {
		zone, _ := Zone(berlin)
		if got, err := ParseTime(text, zone, ""); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestZone(t *testing.T) {
	july := time.Date(2024, time.July, 1, 0, 0, 0, 0, time.UTC)
	for name, want := range map[string]int{"utc": 0, "EUROPE/BERLIN": 2 * hour, "CET": 2 * hour, "+01:00": hour, "UTC-3:30": -3*hour - 30*minute} {
		zone, err := Zone(name)
		if err != nil {
			t.Fatal(err)
		}
		if _, offset := july.In(zone).Zone(); offset != want {
			t.Errorf("%s is %d s east, want %d", name, offset, want)
		}
	}
	for name, want := range map[string]string{"Local": "unknown", "Berlin": `"Europe/Berlin"`, "Europe/Berlni": "Europe/Berlin"} {
		if _, err := Zone(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSpreadsheetDates(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		midnight := time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)
		err := errors.Join(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetSheetRow("Sheet1", "A1", &[]any{"Stunde ab", "x"}),
			book.SetSheetRow("Sheet1", "A2", &[]any{midnight.Add(time.Hour), 1.234}),
			book.SetSheetRow("Sheet1", "A3", &[]any{midnight.Add(2 * time.Hour), 45300}))
		data, writeErr := book.WriteToBuffer()
		if err := errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		check(t, map[string]sample{fmt.Sprint(from1904): {text: data.String(), zone: berlin, want: []float64{1.234, 45300}}})
	}
}

func TestALoadBeforeTheTimesIsNoDate(t *testing.T) {
	book := excelize.NewFile()
	err := errors.Join(book.SetSheetRow("Sheet1", "A1", &[]any{"x", "time"}), book.SetSheetRow("Sheet1", "A2", &[]any{45300, 45292}))
	data, writeErr := book.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	check(t, map[string]sample{"xlsx": {text: data.String(), want: []float64{45300}}})
}

func TestDescribe(t *testing.T) {
	set, err := downloads["SMARD"].open()
	if err != nil {
		t.Fatal(err)
	}
	want := "UTF-8 with a byte-order mark, separated by semicolons, decimal comma, 2 rows, zone Europe/Berlin (from time.zone), " +
		"every 1h, from 2024-03-31T00:00:00Z to 2024-03-31T02:00:00Z"
	if got := set.Describe(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzSeries(f *testing.F) {
	for _, samples := range []map[string]sample{clockChanges, downloads, layouts} {
		for _, c := range samples {
			f.Add(c.text)
		}
	}
	f.Add(elexysLongDay())
	f.Add(numbered("Hour", "27.10.2024", span(1, 25)...))
	f.Add(headed("time,timezone", 2, ",Europe/Berlin"))
	f.Fuzz(func(t *testing.T, text string) {
		set, err := sample{text: text, zone: berlin}.open()
		if err == nil {
			_ = set.Describe()
			start, _ := set.Span()
			var values []float64
			if values, err = set.Values(0, Run{start, time.Hour, 2}); err == nil && values[0]-values[0] != 0 {
				t.Errorf("got %v", values)
			}
		}
		if err != nil && !diag.Is(err) {
			t.Error(err)
		}
	})
}

// Equal times per row show that reading is linear.
func BenchmarkRead(b *testing.B) {
	zone, _ := Zone(berlin)
	start := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			text := []byte("time;x\n")
			for i := range rows {
				text = fmt.Appendf(start.Add(time.Duration(i)*15*time.Minute).In(zone).AppendFormat(text, "02.01.2006 15:04"), ";%d,25\n", i)
			}
			for b.Loop() {
				if _, err := (sample{text: string(text), zone: berlin, start: "2000-01-01T00:00Z", steps: rows / 4}).values(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows), "ns/row")
		})
	}
}
