package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

const summer = "2024-07-01T00:00Z"

// headed has 1 and 2 at two hours of a summer day, under a heading and with a text after each stamp.
func headed(heading string, hour int, after string) string {
	return fmt.Sprintf("%s,x\n2024-07-01 %02d:00%s,1\n2024-07-01 %02d:00%s,2\n", heading, hour, after, hour+1, after)
}

func TestAZoneThatTheFileStates(t *testing.T) {
	samples := map[string]sample{}
	add := func(text, zone string) {
		samples[text+zone] = sample{text: text, zone: zone, start: summer, want: oneTwo}
	}
	for _, heading := range []string{"HourUTC", "TimeUTC", "DateTimeUTC", "Minutes5UTC", "hourutc", "startutc", "UTCTime", "time_gmt", "Times are in UTC\ntime"} {
		add(headed(heading, 0, ""), berlin)
	}
	for _, heading := range []string{"HourDK", "TimeCET", "cet_cest_timestamp", "time (Europe/Oslo)", "time (CEST)", "time (+02:00)", "Time zone: CET\ntime"} {
		add(headed(heading, 2, ""), "America/New_York")
	}
	for _, after := range []string{" (CET/CEST)", " Europe/Berlin", "[Europe/Berlin]", " CEST"} {
		add(headed("time", 2, after), "UTC")
	}
	add(headed("time (CET)", 1, ""), "+01:00")
	add(headed("time (GMT+1)", 2, ""), berlin)
	add(headed("time,timezone", 2, ",Europe/Berlin"), "UTC")
	add("MTU,x\n01.07.2024 00:00 - 01.07.2024 01:00 (UTC),1\n01.07.2024 01:00 - 01.07.2024 02:00 (UTC),2\n", berlin)
	add("MTU,x\n01.07.2024 02:00 - 03:00 (CET),1\n01.07.2024 03:00 - 04:00 (CET),2\n", "UTC")
	samples["against the series' zone"] = sample{text: headed("HourUTC", 0, ""), fileZone: berlin, start: summer, want: oneTwo, warning: "read in UTC"}
	samples["overruled"] = sample{text: headed("time (CET)", 0, ""), fileZone: "UTC", start: summer, want: oneTwo, warning: "gives its times in CET"}
	samples["local, but where"] = sample{text: headed("local time", 0, ""), start: summer, want: oneTwo, warning: "set `time.zone`"}
	samples["winter label in summer"] = sample{text: headed("time", 1, " CET"), start: summer, want: oneTwo, warning: "did not have on that day"}
	check(t, samples)
}

// numbered gives each label a row on a date, and the values from 1 on.
func numbered(heading, date string, labels ...any) string {
	text := "Date;" + heading + ";x\n"
	for i, label := range labels {
		text += fmt.Sprintf("%s;%v;%d\n", date, label, i+1)
	}
	return text
}

func span(first, last int) (labels []any) {
	for i := first; i <= last; i++ {
		labels = append(labels, i)
	}
	return labels
}

func upToValue(last int) (values []float64) {
	for i := range last {
		values = append(values, float64(i+1))
	}
	return values
}

func TestTimesOfDay(t *testing.T) {
	const short, long, shortStart, longStart = "31.03.2024", "27.10.2024", "2024-03-30T23:00Z", "2024-10-26T22:00Z"
	onDay := func(text, start string, steps int) sample {
		return sample{text: text, zone: berlin, start: start, want: upToValue(steps)}
	}
	inSteps := func(c sample, step time.Duration) sample { c.step = step; return c }
	check(t, map[string]sample{
		"hour ranges":          {text: numbered("Hours", "01.01.2024", "00\u00a0-\u00a001", "1-2", "02 – 24"), want: []float64{1, 2, 3, 3}},
		"clock ranges":         {text: numbered("Zeitraum", "01.01.2024", "00:00-01:00", "01:00-02:00"), want: oneTwo},
		"range in the stamp":   {text: "time,x\n2024-01-01 00:00-01:00,1\n2024-01-01 01:00-02:00,2\n", want: oneTwo},
		"offset, not a range":  {text: "time,x\n2023-12-31 23:00-01:00,1\n2024-01-01 00:00-01:00,2\n", want: oneTwo},
		"hours in the stamp":   {text: "time,x\n01-01-2024 00 - 01,1\n01-01-2024 01 - 02,2\n", want: oneTwo},
		"hours from and to":    {text: numbered("Hour from;Hour to", "01.01.2024", "0;1", "1;2"), want: oneTwo},
		"compact clock":        {text: numbered("Time", "01.01.2024", "0000", "0100"), want: oneTwo},
		"hours as values":      {text: "date,hours\n2024-01-01,7\n2024-01-02,9\n", column: "hours", want: []float64{7, 7}},
		"hours as columns":     {text: fmt.Sprintf("date"+strings.Repeat(",H%d", 24), span(1, 24)...) + "\n2024-01-01" + strings.Repeat(",1", 24), column: "H1", want: []float64{1}, warning: "give each hour a row"},
		"labels":               {text: numbered("Block", "01.01.2024", "H1", "H2"), want: oneTwo},
		"hour ending":          {text: numbered("Hour Ending", "01.01.2024", "01:00", "02:00"), want: oneTwo},
		"stamps at the end":    {text: "period_end,x\n2024-01-01 01:00,1\n2024-01-01 02:00,2\n", want: oneTwo},
		"up to 24:00":          {text: numbered("Time", "31.12.2023", "23:00", "24:00"), want: []float64{2}, warning: `put "end" in its heading`},
		"date beside stamps":   {text: "date,time,x\n2024-01-01,2024-01-01 00:00,1\n2024-01-01,2024-01-01 01:00,2\n", want: oneTwo},
		"elapsed":              {text: "hour,x\n0:00,1\n1:00,2\n2:00,3\n", want: oneTo3},
		"elapsed, by pandas":   {text: ",x\n0 days 00:00:00,1\n1 days 00:00:00,2\n", step: 24 * time.Hour, want: oneTwo},
		"elapsed from morning": {text: "time,x\n0:00,1\n1:00,2\n", start: "2024-01-01T06:00Z", want: oneTwo, warning: "not at midnight"},

		"1 to 23":              onDay(numbered("Hour", short, span(1, 23)...), shortStart, 23),
		"1 to 23, 24 blank":    onDay(numbered("Hour", short, span(1, 23)...)+short+";24;\n"+short+";25;\n", shortStart, 23),
		"1 to 24 without 3":    onDay(numbered("Hour", short, slices.Concat(span(1, 2), span(4, 24))...), shortStart, 23),
		"0 to 24":              onDay(numbered("Hour", long, span(0, 24)...), longStart, 25),
		"3A and 3B":            onDay(numbered("Hour", long, slices.Concat(span(1, 2), []any{"3A", "3B"}, span(4, 24))...), longStart, 25),
		"a range twice":        onDay(numbered("Hours", long, "00 - 01", "01 - 02", "02 - 03", "02 - 03", "03 - 04"), longStart, 5),
		"50 half-hours":        inSteps(onDay(numbered("SettlementPeriod", long, span(1, 50)...), longStart, 50), halfway),
		"92 quarter-hours":     inSteps(onDay(numbered("Period", short, span(1, 92)...), shortStart, 92), halfway/2),
		"24 on the long day":   {text: numbered("Hour", long, span(1, 24)...), zone: berlin, start: longStart, steps: 25, refusal: []string{"gap"}},
		"24 on the short day":  {text: numbered("Hour", short, span(1, 24)...), zone: berlin, start: shortStart, steps: 23, refusal: []string{"does not exist"}},
		"25 hours and no zone": {text: numbered("Hour", long, span(1, 25)...), start: "2024-10-27T00:00Z", steps: 3, refusal: []string{"f:26", "time.zone"}},
	})
}

func TestAFaultRefusesOnlyTheRunsThatNeedIt(t *testing.T) {
	samples := map[string]sample{}
	for fault, rows := range map[string]string{
		"not a date":        "2024-01-01 O2:00,3\n",
		"not a date of the": "2024-02-30 02:00,3\n",
		"is also on line":   "2024-01-01 02:00,3\n2024-01-01 02:00,9\n",
		"has the offset +0": "2024-01-01 02:00+01:00,3\n",
		"gap":               "",
		"the cell holds":    "2024-01-01 02:00,,1\n",
		"is not a number":   "2024-01-01 02:00,three\n",
	} {
		text := "time,x,y\n2024-01-01 00:00Z,1\n2024-01-01 01:00Z,2\n" + rows + "2024-01-01 03:00Z,4\n2024-01-01 04:00Z,5\n"
		samples[fault+", after the run"] = sample{text: text, want: oneTwo, warning: fault}
		samples[fault+", before it"] = sample{text: text, start: "2024-01-01T03:00Z", want: []float64{4, 5}, warning: fault}
		samples[fault+", within it"] = sample{text: text, start: "2024-01-01T02:30Z", steps: 1, refusal: []string{fault}}
	}
	samples["sums between the rows"] = sample{
		text: "date,hour,x\n2023-12-31,24,9\n2023-12-31,Total,9\n2024-01-01,1,1\nSubtotal,,1\n2024-01-01,2,2\n", want: oneTwo, warning: "1 more like it",
	}
	samples["first row"] = sample{text: "time,x\n1 Jxn,9\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n", want: oneTwo, warning: "f:2"}
	samples["in another column"] = sample{text: "time,x,y\n2024-01-01 00:00,1,7\n2024-01-01 00:00,1,8\n2024-01-01 01:00,2,9\n", want: oneTwo}
	check(t, samples)
}

func TestLongTables(t *testing.T) {
	const three = "time,point,code,direction,unit,value\n2024-01-01 00:00,north,N,entry,MW,7\n2024-01-01 00:00,north,N,exit,MW,1\n2024-01-01 00:00,south,S,exit,MW,8\n"
	check(t, map[string]sample{
		"in order":       {text: three, column: "north exit", want: []float64{1}},
		"in any order":   {text: three, column: "exit north value", want: []float64{1}},
		"numbered sites": {text: "time,node,flow\n2024-01-01 00:00,11,9\n2024-01-01 00:00,12,1\n", column: "flow 12", want: []float64{1}},
		"a late comer":   {text: "time,site,flow\n2023-12-31 23:00,w,9\n2024-01-01 00:00,w,9\n2024-01-01 00:00,x,1\n2024-01-01 01:00,w,9\n2024-01-01 01:00,x,2\n", want: oneTwo},
	})
}

// elexysLongDay runs from the latest hour back. It counts on through the clock change, and ends with a second 0:00.
func elexysLongDay() string {
	text := "Date;Euro\r\n28/10/2024 0:00:00;\x80 \x80 26,00\r\n"
	for hour := 24; hour >= 0; hour-- {
		text += fmt.Sprintf("27/10/2024 %d:00:00;\x80 \x80 %d,00\r\n", hour%24, hour+1)
	}
	return text
}

// These follow the layouts of the portals, with values of our own.
func TestMoreDownloads(t *testing.T) {
	const energinet = "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR\n2024-10-27 01:00;2024-10-27 02:00;DK1;15,000000;2,000000\n" +
		"2024-10-27 00:00;2024-10-27 02:00;DK1;7,500000;1,000000\n"
	const generation = `"MTU (CET/CEST)","Area","Production Type","Generation (MW)"
"01/07/2024 02:00:00 - 01/07/2024 03:00:00","BZN|BE","Marine","n/e"
"01/07/2024 03:00:00 - 01/07/2024 04:00:00","BZN|BE","Marine","n/e"
"01/07/2024 02:00:00 - 01/07/2024 03:00:00","BZN|BE","Wind Onshore","1.00"
"01/07/2024 03:00:00 - 01/07/2024 04:00:00","BZN|BE","Wind Onshore","2.00"
`
	cells := func(texts ...string) string { return "<tr><td>" + strings.Join(texts, "</td><td>") + "</td></tr>\n" }
	check(t, map[string]sample{
		"Energinet, one area": {text: energinet, zone: "Europe/Copenhagen", start: "2024-10-27T00:00Z", column: "SpotPriceEUR DK1", want: oneTwo},
		"Energinet, two areas": {
			text:  energinet + "2024-10-27 01:00;2024-10-27 02:00;DK2;9;9\n2024-10-27 00:00;2024-10-27 02:00;DK2;9;9\n",
			start: "2024-10-27T00:00Z", column: "DK1 SpotPriceEUR", want: oneTwo,
		},
		"Energinet, quarter-hours": {
			text: "TimeUTC;TimeDK;PriceArea;DayAheadPriceEUR\n2024-01-01T00:15:00;2024-01-01T01:15:00;DK1;2,0\n2024-01-01T00:00:00;2024-01-01T01:00:00;DK1;1,0\n",
			zone: berlin, column: "DayAheadPriceEUR", step: halfway / 2, want: oneTwo,
		},
		"Nord Pool": {
			text: "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)\n27.10.2024 01:00:00;27.10.2024 02:00:00;1.00;9\n" +
				"27.10.2024 02:00:00;27.10.2024 02:00:00;2.00;9\n27.10.2024 02:00:00;27.10.2024 03:00:00;3.00;9\n27.10.2024 03:00:00;27.10.2024 04:00:00;4.00;9\n",
			start: autumn, column: "SE3 Price", want: oneTo4,
		},
		"Nord Pool's yearly xls, which is HTML": {
			text: "<html><body><table>\n<tr><td colspan=\"4\">Elspot Prices in EUR/MWh</td></tr><tr><td colspan=\"4\">Data was last updated 31-12-2024</td></tr>\n" +
				cells("", "Hours", "SYS", "Troms&oslash;") + cells("31-03-2024", "01&nbsp;-&nbsp;02", "9,00", "1,00") +
				cells("31-03-2024", "02&nbsp;-&nbsp;03", "", "") + cells("31-03-2024", "03&nbsp;-&nbsp;04", "9,00", "2,00") + "</table></body></html>",
			zone: "Europe/Oslo", start: spring, column: "Tromsø", want: oneTwo,
		},
		"Elexys": {text: elexysLongDay(), zone: "Europe/Brussels", start: "2024-10-26T22:00Z", column: "Euro", want: upToValue(26)},
		"Elexys, quarter-hours": {
			text: "Quarter-hourly spot Belpex\n\nDatum;Time;Euro\n13/01/2024;1u15;€ -2,00\n13/01/2024;1u00;€ 1,00\n",
			zone: "Europe/Brussels", start: "2024-01-13T00:00Z", column: "Euro", step: halfway / 2, want: []float64{1, -2},
		},
		"ENTSO-E's generation": {text: generation, start: summer, column: "Wind Onshore", want: oneTwo},
		"ENTSO-E's generation, in columns": {
			text: `"Area","MTU","Marine  - Actual Aggregated [MW]","Wind Onshore  - Actual Aggregated [MW]"
"BZN|BE","01.07.2024 02:00 - 01.07.2024 03:00 (CET/CEST)","n/e","1"
"BZN|BE","01.07.2024 03:00 - 01.07.2024 04:00 (CET/CEST)","n/e","2"`,
			start: summer, column: "Wind Onshore", want: oneTwo,
		},
		"Energy-Charts, under a notice": {
			text: "\"The data, as shown, are for your own use\"\nDate (GMT+1),Day Ahead Auction (FR),Day Ahead Auction (PL)\n" +
				",Price (EUR/MWh),Price (EUR/MWh)\n2024-07-01T02:00+02:00,1,9\n2024-07-01T03:00+02:00,2,9\n",
			start: summer, column: "Day Ahead Auction (FR)", want: oneTwo,
		},
	})
}
