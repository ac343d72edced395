package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func valuesOf(p Profile, steps int, unit float64) []float64 {
	values := make([]float64, steps)
	for step := range values {
		values[step] = p.At(step) * unit
	}
	return values
}

func prices(c *Case) any  { return valuesOf(c.ElectricityPrice, c.Steps, 3.6e9) }
func demands(c *Case) any { return valuesOf(c.Demands[0].Flow, c.Steps, 1) }
func nodeIDs(c *Case) any {
	var ids []string
	for _, node := range c.Network.Nodes {
		ids = append(ids, node.ID)
	}
	return ids
}

// outcome is what a case must give: a value with some warnings, or a refusal.
type outcome struct {
	of       func(*Case) any
	want     any
	warnings []string
	refusal  string
}

func (o outcome) check(t *testing.T, path string, overrides ...string) {
	t.Helper()
	c, err := Load(path, overrides...)
	if err != nil || o.refusal != "" {
		if err == nil || o.refusal == "" || !strings.Contains(err.Error(), o.refusal) {
			t.Errorf("got %v, want the refusal %q", err, o.refusal)
		}
		return
	}
	if o.of != nil {
		expect(t, "value", o.of(c), o.want)
	}
	expectLines(t, c.Warnings(), o.warnings...)
	expectToReload(t, c)
}

// The files are as portals, spreadsheets and pandas save them.
func TestSavedFiles(t *testing.T) {
	var hours []float64
	for hour := range 25 {
		hours = append(hours, float64(hour+1))
	}
	alone := "is connected to nothing"
	for path, o := range map[string]outcome{
		"utc-in-heading":               {of: prices, want: []float64{2, 3}},
		"zone-in-the-cell":             {of: prices, want: []float64{0, 1, 2, 3, 4}},
		"hour-ranges":                  {of: prices, want: []float64{10, 11, 12}},
		"hours-1-to-25":                {of: prices, want: hours},
		"odd-stamp-outside-the-run":    {of: prices, want: []float64{6, 7}, warnings: []string{"has the offset +00:00"}},
		"hour-as-time-cell":            {of: demands, want: []float64{0, 1, 2, 3}},
		"hour-as-time-cell/dated.yaml": {of: demands, want: []float64{0, 1, 2, 3}},
		"int96-stamps":                 {of: demands, want: []float64{1, 2}},
		"int96-stamps/int64.yaml":      {of: demands, want: []float64{1, 2}},
		"two-key-columns":              {of: prices, want: []float64{20, 21}},
		"outage-within-a-step":         {of: func(c *Case) any { return c.CompressorAvailable[0].At(0) }, want: 0.0, warnings: []string{"at least half"}},
		"percent-on-an-amount":         {refusal: "write initial_share"},
		"thousands-dots":               {refusal: "case.yaml:12: 550.000 is ambiguous beside 1.100.000"},
		"price-in-cents":               {of: prices, want: []float64{8.5, 9.5}, warnings: []string{"give scale: 10"}},
		"column-named-0":               {warnings: []string{"nothing in the case uses s.csv", `write {series: "0"}`}},
		"uncomputed-formula":           {refusal: "demands.xlsx:2: cell C2 has a formula that was never computed"},
		"number-turned-date":           {refusal: `p.xlsx:3: column "price": "2024-05-10" is a date`},
		"merged-cells":                 {of: func(c *Case) any { return c.Network.Pipes[1].Roughness }, want: 0.5e-3},
		"mm-in-units-row":              {of: func(c *Case) any { return c.Network.Pipes[0].Diameter }, want: 0.5},
		"percent-heading":              {of: func(c *Case) any { return c.Network.Compressors[0].Efficiency }, want: 0.8},
		"available-yes":                {of: func(c *Case) any { return c.CompressorAvailable[0] }, want: Profile{Scale: 1}},
		"megatonnes":                   {of: func(c *Case) any { return c.Demands[0].Flow.Scale }, want: 1e8 / (365 * 86400)},
		"total-row":                    {of: nodeIDs, want: []string{"a", "b"}, warnings: []string{`the row "Total"`}},
		"pandas-index":                 {of: nodeIDs, want: []string{"a", "c", "d"}, warnings: []string{alone, alone, alone}},
		"float-id":                     {of: func(c *Case) any { return c.Network.Pipes[0].To }, want: 1, warnings: []string{"no supply"}},
	} {
		t.Run(path, func(t *testing.T) { o.check(t, filepath.Join("testdata/saved", path)) })
	}
}

func TestWhatPandasKeepsInMetadata(t *testing.T) {
	paths, _ := filepath.Glob("testdata/saved/pandas/*.parquet")
	expect(t, "files", len(paths), 4)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		folder := writeFiles(t, files{"case.yaml": line, "s": string(data)})
		zone := "time.zone=Asia/Tokyo"
		if strings.Contains(path, "durations") {
			zone = "time.zone=UTC"
		}
		t.Run(path, func(t *testing.T) {
			outcome{of: demands, want: []float64{1, 2, 3}}.check(t, folder, "series=s", "demands.town.flow_kg_s=x", zone)
		})
	}
}

// workbook has rows from A1 on. A format belongs to a cell, and "merge" to a range.
func workbook(t *testing.T, formats map[string]string, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	var err error
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	for cells, code := range formats {
		first, last, _ := strings.Cut(cells, ":")
		if code == "merge" {
			err = errors.Join(err, book.MergeCell("Sheet1", first, last))
			continue
		}
		style, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		err = errors.Join(err, styleErr, book.SetCellStyle("Sheet1", cells, cells, style))
	}
	var data bytes.Buffer
	if err = errors.Join(err, book.Write(&data)); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestSectionsAsPeopleSaveThem(t *testing.T) {
	const (
		nodes   = "id,p_min_bar,p_max_bar\nsource,30,70\ntown,20,60\n"
		unit    = "id,from,to,ratio_max,"
		store   = "id,node,capacity_t,inject_max_t_h,withdraw_max_t_h,"
		offtake = "id,node,"
	)
	row := func(cells ...any) []any { return cells }
	efficiency := func(c *Case) any { return c.Network.Compressors[0].Efficiency }
	stock := func(c *Case) any { return []float64{c.Storages[0].Initial, c.Storages[0].LossPerDay} }
	flow := func(c *Case) any { return c.Demands[0].Flow.Scale }
	both := []string{"source", "town"}
	for _, test := range []struct {
		section, table string
		outcome
	}{
		{"compressors", unit + "Efficiency in percent\nk,source,town,2,75", outcome{of: efficiency, want: 0.75}},
		{"compressors", unit + "Efficiency [%]\nk,source,town,2,75%", outcome{of: efficiency, want: 0.75}},
		{"compressors", unit + "efficiency\n,,,-,%\nk,source,town,2,75", outcome{of: efficiency, want: 0.75}},
		{"compressors", unit + "Efficiency (%)\nk,source,town,2,0.75", outcome{of: efficiency, want: 0.0075, warnings: []string{"unusual"}}},
		{"compressors", workbook(t, map[string]string{"E2": "0%"}, row("id", "from", "to", "ratio_max", "Efficiency (%)"), row("k", "source", "town", 2, 0.75)),
			outcome{of: efficiency, want: 0.75}},
		{"compressors", unit + "available\nk,source,town,2,nein", outcome{of: func(c *Case) any { return c.CompressorAvailable[0] }, want: Profile{}}},
		{"compressors", unit + "start_cost\nk,source,town,2,5%", outcome{refusal: "cannot be the percentage"}},
		{"compressors", unit + "power_max_mw\nk,source,town,2,#N/A", outcome{warnings: []string{"look-up that failed"}}},
		{"storages", store + "Initial (%),Loss (%/day)\ns,town,10,1,1,40,0.5", outcome{of: stock, want: []float64{4000, 0.005}}},
		{"storages", store + "initial_share,loss_per_day\ns,town,10,1,1,40%,0.5%", outcome{of: stock, want: []float64{4000, 0.005}}},
		{"storages", store + "initial_t\ns,town,10,1,1,40%", outcome{refusal: "initial_share"}},
		{"storages", store + "initial_t,initial_share\ns,town,10,1,1,4,0.4", outcome{refusal: "given twice"}},
		{"storages", store + "min_t,initial_share\ns,town,10,1,1,5,0.4", outcome{refusal: "is below min_t 5"}},
		{"demands", workbook(t, map[string]string{"C2": "0.0%"}, row("id", "node", "flow_kg_s"), row("d", "town", 0.5)), outcome{refusal: `percentage "50%"`}},
		{"demands", workbook(t, map[string]string{"C2": "d-mmm"}, row("id", "node", "flow_kg_s"), row("d", "town", 45422)), outcome{refusal: "is a date"}},
		{"demands", workbook(t, map[string]string{"C2": `[Red]0.0 "days"`}, row("id", "node", "flow_kg_s"), row("d", "town", 4.25)), outcome{of: flow, want: 4.25}},
		{"demands", offtake + "flow_kg_s\nd,town,10. Mai", outcome{refusal: "is a date"}},
		{"demands", offtake + "flow_kg_s\n#REF!,town,1", outcome{refusal: "spreadsheet's error"}},
		{"demands", offtake + "Flow (million tonnes per year)\nd,town,0.031536", outcome{of: flow, want: 1.0}},
		{"demands", offtake + "Flow (MTPA)\nd,town,0.031536", outcome{of: flow, want: 1.0}},
		{"demands", offtake + "Flow (MT/yr)\nd,town,1", outcome{refusal: "metric tons or in megatonnes"}},
		{"demands", "flow,id,node\nt/a,,\n31536,d,town", outcome{of: flow, want: 1.0}},
		{"demands", offtake + "flow_kg_s,Lost load (USD/kg)\nd,town,1,30", outcome{warnings: []string{"is in USD"}}},
		{"demands", offtake + "flow_kg_s\nd,town,1\nSource: our own survey", outcome{of: flow, want: 1.0, warnings: []string{"was left out"}}},
		{"demands", "```csv\n" + offtake + "flow_kg_s\nd,town,1\n```\n", outcome{of: flow, want: 1.0}},
		{"demands", offtake + "flow_kg_s\n", outcome{warnings: []string{"no rows"}}},
		{"nodes", nodes + "Sum (2 nodes),,130\nAverage,25,65", outcome{of: nodeIDs, want: both, warnings: []string{"left out", "left out"}}},
		{"nodes", "Unnamed: 0,id,p_min_bar,p_max_bar\n0,source,30,70\n1,town,20,60\n", outcome{of: nodeIDs, want: both}},
		{"nodes", nodes[len("id"):], outcome{of: nodeIDs, want: both}},
		{"nodes", workbook(t, map[string]string{"B2:C3": "merge"}, row("id", "p_min_bar", "p_max_bar"), row("source", 50), row("town")),
			outcome{of: func(c *Case) any { return c.Network.Nodes[1].PMax }, want: 50e5}},
		{"demands", workbook(t, map[string]string{"B2:B3": "merge"}, row("id", "node", "flow_kg_s"), row("a", "town", 1), row("b", nil, 2)),
			outcome{of: func(c *Case) any { return c.Demands[1].Node }, want: 1}},
	} {
		t.Run(fmt.Sprintf("%.90q", test.table), func(t *testing.T) {
			test.check(t, writeFiles(t, files{"case.yaml": line, "t": test.table}), test.section+"=t")
		})
	}

	folder := writeFiles(t, files{"case.yaml": line, "n": nodes + "Total,50,130\n7,20,60\n"})
	outcome{of: nodeIDs, want: []string{"source", "town", "Total", "7"}}.check(t, folder, "nodes=n",
		"valves=[{id: v, from: town, to: Total, kind: open}, {id: w, from: town, to: 7.0, kind: open}]")
}

func TestNumbersInTheCaseItself(t *testing.T) {
	length := func(c *Case) any { return c.Network.Pipes[0].Length }
	for edit, o := range map[string]outcome{
		`length_km: 1.250, loss_coefficient: "1.000,5"`: {refusal: "1.250 is ambiguous"},
		`length_km: 1.250, loss_coefficient: "0,5"`:     {of: length, want: 1250.0, warnings: []string{"was read with a decimal point"}},
		`length_km: 1.250, loss_coefficient: 0.5`:       {of: length, want: 1250.0},
		`length_km: 5%`: {refusal: "give the amount itself"},
	} {
		o.check(t, writeFiles(t, files{"case.yaml": strings.Replace(line, "length_km: 10", edit, 1)}))
	}
	const store = "storages.s={node: town, capacity_t: 10, initial_t: 1, inject_max_t_h: 1, withdraw_max_t_h: 1}"
	c := lineWith(t, store, "storages.s.initial_share=50%", "uncertainty=[{target: storages.s.capacity_t, uniform: 0.5}]")
	drawn := mustDraw(t, c, 1, 1).Case.Storages[0]
	expect(t, "stocks", []float64{c.Storages[0].Initial, drawn.Initial}, []float64{5000, drawn.Capacity / 2})
	for _, override := range []string{"supplies.import.stock_kg=", "supplies.import.stock_kg= ", `supplies.import.stock_kg=""`, "pipes.line="} {
		expectLines(t, refusal(t, files{"case.yaml": line}, override), "=null to remove the key")
	}
}

func TestASuggestionKeepsTheSizeAndTheMeaning(t *testing.T) {
	const store = "storages.s={node: town, capacity_t: 10, initial_t: 1, inject_max_t_h: 1, withdraw_max_t_h: 1}"
	for key, want := range map[string]string{
		"storages.s.capital_per_kg_yr": "", "storages.s.inject_min_kg_s": "", "demands.town.flow_gt_yr": "", "demands.town.flow_max_kg_s": "",
		"supplies.import.price_ct_per_kg": "", "supplies.import.price_per_mt": "", "pipes.line.length_nm": "", "nodes.town.alt": "",
		"storages.s.capcity_gwh": "capacity_gwh", "pipes.line.diam_in": "diameter_in", "demands.town.flow_kgh": "flow_kg_h", "pipes.line.oneway": "one_way",
	} {
		got := refusal(t, files{"case.yaml": line}, store, key+"=1")[0]
		if _, suggested, _ := strings.Cut(got, "did you mean "); strings.Trim(suggested, `"?`) != want {
			t.Errorf("%s: got %s", key, got)
		}
	}
}

func TestUnitsThatASeriesStates(t *testing.T) {
	const price, flow = "electricity_price_per_mwh", "demands.town.flow_mw"
	for _, test := range []struct{ head, key, want string }{
		{"step,x (ct/kWh)", price, "give scale: 10"}, {"step,x [øre/kWh]", price, "give scale: 10"}, {"step,x (c€/kWh)", price, "give scale: 10"},
		{"step,x (p/kWh)", price, "give scale: 10"}, {"step,x (k€/MWh)", price, "give scale: 1000"}, {"step,x_ct_kwh", price, "give scale: 10"},
		{"step,x_eur_kwh", price, "scale: 1000"}, {"step,x\n,ct/kWh", price, "give scale: 10"}, {"Prices in EUR/kWh\nstep,x", price, "scale: 1000"},
		{"step,x (NOK/MWh)", price, "it is in NOK"}, {"step,SpotPriceDKK", price, "it is in DKK"}, {"step,x (MW)", price, "MW is not a unit of this key"},
		{"step,x (EUR/kg)", price, "not a unit of this key"}, {"step,x (kWh)", flow, "give scale: 0.001"}, {"step,x (m³/h)", flow, "not a unit of this key"},
		{"step,x (1000 Nm³/h)", "demands.town.flow_nm3_h", "1000"}, {"step,x (%)", flow, "percentages"}, {"step,x (MW HHV)", flow, "write flow_mw_hhv"},
		{"step,x (GWh/d)", flow, "scale: 41.6667"}, {"step,x (bar)", flow, "not a unit of this key"},
		{"step,x (Cent pro kWh)", price, "give scale: 10"}, {"step,x (haléř/kWh)", price, "not a unit of this key"},
		{"step,x (€/MWh)", price, ""}, {"step,SpotPriceEUR", price, ""}, {"step,x (DE/LU)", price, ""}, {"step,x (DE-LU) [EUR/MWh]", price, ""},
		{"step,x (EUR)", price, ""}, {"step,x [MWh]", flow, ""}, {"step,plant_t", flow, ""}, {"step,x (A)", flow, ""}, {"step,Germany/Luxembourg", price, ""},
	} {
		_, name, _ := strings.Cut(test.head, "step,")
		name, _, _ = strings.Cut(name, "\n")
		c := mustLoad(t, writeFiles(t, files{"case.yaml": line, "s": test.head + "\n0,0.1\n1,0.1\n2,0.1\n"}), "series=s", test.key+"="+name)
		if got := strings.Join(c.Warnings(), "\n"); !strings.Contains(got, test.want) || test.want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", test.head, got, test.want)
		}
	}
	quarters := "minute,Load [MWh]\n0,1\n15,1\n30,1\n45,1\n"
	outcome{warnings: []string{"amount for each row, so give scale: 4"}}.check(t, writeFiles(t, files{"case.yaml": line, "s": quarters}), "series=s", flow+"=Load", "time.steps=1")
}

func TestInService(t *testing.T) {
	folder := writeFiles(t, files{"case.yaml": line, "s": "minute,up,NO,Up (%)\n0,yes,1,100\n15,no,0,0\n30,no,0,0\n45,no,0,0\n60,no,0,0\n75,no,0,0\n90,yes,1,0\n105,yes,1,0\n"})
	inService := func(c *Case) any {
		f := mustDraw(t, c, 1, 0)
		return []any{inputsAt(c, f, 0).CompressorAvailable[0], inputsAt(c, f, 1).CompressorAvailable[0], c.Demands[0].Flow.At(0)}
	}
	for available, o := range map[string]outcome{
		"up":     {of: inService, want: []any{false, true, 0.25}, warnings: []string{"changes within 2 of the steps"}},
		"NO":     {of: inService, want: []any{false, true, 0.25}, warnings: []string{"changes within 2 of the steps"}},
		"no":     {of: inService, want: []any{false, false, 0.25}},
		"Up (%)": {of: inService, want: []any{false, false, 0.25}, warnings: []string{"changes within 1", "give scale: 0.01"}},
	} {
		o.check(t, folder, "series=s", "time.steps=2", "demands.town.flow_kg_s=NO", "compressors.k={from: source, to: town, ratio_max: 2, available: "+available+"}")
	}
	// A run folder of the first release holds the mean of each step, and ran the unit wherever that is above 0.
	folder = writeFiles(t, files{"case.yaml": line, "s": "time,up\n2024-01-01T00:00:00Z,0.04\n2024-01-01T01:00:00Z,0\n"})
	outcome{of: inService, want: []any{true, false, 10.0}, warnings: []string{"count as 1"}}.check(t, folder,
		"series=s", "time.steps=2", "compressors.k={from: source, to: town, ratio_max: 2, available: up}")
}

func TestReadingsShowWhatEachSeriesGave(t *testing.T) {
	midnight := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	// Nord Pool's workbook has the areas above the quantities.
	rows := [][]any{{"Delivery Start (CET)", "Delivery End (CET)", "SE3", "NO1"}, {nil, nil, "Price (EUR)", "Wind (MW)", "Solar (MW)"}}
	for hour := range 5 {
		rows = append(rows, []any{midnight.Add(time.Duration(hour) * time.Hour), midnight.Add(time.Duration(hour+1) * time.Hour), 50 + hour, 0, hour})
	}
	folder := writeFiles(t, files{"case.yaml": line, "s": workbook(t, map[string]string{"A1:A2": "merge", "D1:E1": "merge"}, rows...)})
	c := mustLoad(t, folder, "series=s", "electricity_price_per_mwh=SE3", "demands.town.flow_mw={series: NO1 Solar, scale: 2}")
	expectLines(t, c.Readings(), "5 rows",
		`electricity_price_per_mwh: column "SE3 (EUR)" of s, zone Europe/Brussels (as the file says), taken as electricity_price_per_mwh, first values 51, 52, 53`,
		`demands.town.flow_mw: column "NO1 Solar (MW)" of s, zone Europe/Brussels (as the file says), taken as flow_mw times 2, first values 1, 2, 3`)
}
