package scenario

import "testing"

func TestHeadingsInPlainWords(t *testing.T) {
	for _, test := range []struct{ section, table, same string }{
		{"pipes", "Name;From node;To node;Length in miles;Inner diameter (inches);Notes:;Bemerkungen\nline;source;town;10;20;a;b\n",
			"{id: line, from: source, to: town, length_mi: 10, diameter_in: 20}"},
		{"pipes", "Name,Pipe ID,From,To,Pipe length [metres],Diameter (in),Remarks,x-owner\nline,Main line,source,town,10,20,a,b\n",
			"{id: Main line, from: source, to: town, length_m: 10, diameter_in: 20}"},
		{"nodes", "Node,Min. pressure (barg),Pmax (bar abs),Height (feet),Latitude,Longitude\nsource,30,70,9,50,4\ntown,20,60,0,51,5\n",
			"{id: source, p_min_barg: 30, p_max_bar: 70, elevation_ft: 9, lat: 50, lon: 4}, {id: town, p_min_barg: 20, p_max_bar: 60, lat: 51, lon: 5}"},
		{"supplies", "Supply,Node,Max flow rate (kg H2/hr),price_eur_per_tonne\nimport,source,72000,4000\n",
			"{id: import, node: source, flow_max_kg_h: 72000, price_per_t: 4000}"},
		{"demands", "Name,id,Node,Flow (kt/a),Comment (internal)\nThe town,town,town,100,x\n", "{id: town, node: town, flow_kt_yr: 100}"},
	} {
		contents := files{"case.yaml": line, "t.csv": test.table}
		got, err := Load(writeFiles(t, contents), test.section+"=t.csv")
		if err != nil {
			t.Errorf("%q: %v", test.table, err)
			continue
		}
		expect(t, test.table, got.Hash(), lineWith(t, test.section+"=["+test.same+"]").Hash())
	}
}

func TestHeadingsInDoubtAreRefused(t *testing.T) {
	for heading, want := range map[string]string{
		"Outer diameter (mm)": `t.csv:1: pipes: unknown key "Outer diameter (mm)"`,
		"Length in miles":     "length is given twice",
		"Year built":          `call it "x-Year built"`,
	} {
		table := "id,from,to,length_km,diameter_mm," + heading + "\nline,source,town,10,500,1\n"
		expectLines(t, refusal(t, files{"case.yaml": line, "t.csv": table}, "pipes=t.csv"), want)
	}
}

func TestATotalUnderASectionIsLeftOut(t *testing.T) {
	c, err := Load(writeFiles(t, files{"case.yaml": line, "t.csv": "id,node,flow_kg_s\ntown,town,4\nTotal,town,6\nTotal,,10\n"}), "demands=t.csv")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "demands", len(c.Demands), 2)
	expectLines(t, c.Warnings(), `t.csv:4: the row "Total" is not one of the demands`)
}

func TestASeriesHeadedInAnotherUnitIsWarnedOf(t *testing.T) {
	contents := files{"case.yaml": line, "s.csv": "step;Power [€/kWh] day-ahead;Town (MW);works_t_h;Steel (MWh/h)\n0;1;1;1;1\n1;1;1;1;1\n2;1;1;1;1\n"}
	for override, want := range map[string][]string{
		"electricity_price_per_mwh=Power":                   {"write electricity_price_per_kwh, or give a scale"},
		"demands.town.flow_kg_s=Town":                       {"write flow_mw,"},
		"demands.town.flow_kg_h=works_t_h":                  {"write flow_t_h,"},
		"electricity_price_per_kwh=Power":                   nil,
		"demands.town.flow_mw_hhv=Town":                     nil,
		"demands.town.flow_mw=Steel":                        nil,
		"demands.town.flow_kg_s={series: Town, scale: 0.1}": nil,
	} {
		c, err := Load(writeFiles(t, contents), "series=s.csv", override)
		if err != nil {
			t.Fatal(err)
		}
		expectLines(t, c.Warnings(), want...)
	}
}
