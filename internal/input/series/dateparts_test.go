package series

import (
	"testing"
	"time"
)

func TestDatesInSeveralColumns(t *testing.T) {
	check(t, map[string]sample{
		"hours from 0":   {text: "Year,Month,Day,Hour,x\n2023,12,31,23,9\n2024,1,1,0,1\n2024,1,1,1,2\n", want: oneTwo},
		"hours from 1":   {text: "Tag;Monat;Jahr;Stunde;x\n31;12;2023;24;9\n1;1;2024;1;1\n1;1;2024;2;2\n", want: oneTwo},
		"minutes":        {text: "year,month,day,hour,minute,x\n2024,1,1,0,0,1\n2024,1,1,0,30,2\n", step: halfway, want: oneTwo},
		"days":           {text: "year,month,day,x\n2024,3,1,9\n2024,3,2,1\n2024,3,3,2\nTotal,,,12\n", start: "2024-03-02T23:00Z", want: oneTwo, warning: "Total"},
		"months":         {text: "year,month,x\n2024,1,9\n2024,2,1\n2024,3,2\n", start: "2024-02-29T00:00Z", step: 24 * time.Hour, want: oneTwo},
		"years":          {text: "Year,x\n2024,1\n2025,2\n", start: "2024-12-31T23:00Z", want: oneTwo},
		"beside a count": {text: "year,hour,x\n2030,0,1\n2030,1,2\n", want: oneTwo},
		"beside stamps":  {text: "year,month,day,time,x\n2030,1,1,2024-01-01 00:00,1\n2030,1,1,2024-01-01 01:00,2\n", want: oneTwo},
		"no such day":    {text: "year,month,day,x\n2023,2,28,1\n2023,2,29,2\n", refusal: []string{"f:3", "2023-02-29"}},
		"a part missing": {text: "year,month,day,x\n2023,2,27,1\n2023,,28,2\n", refusal: []string{"f:3"}},
	})
}
