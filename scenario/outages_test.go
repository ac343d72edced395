package scenario

import (
	"path/filepath"
	"strings"
	"testing"
)

// marks shows one flag of each step, with # where it is set.
func marks(c *Case, source Source, flag func(*Inputs) bool) (text string) {
	for _, in := range inputsOf(c, source) {
		text += map[bool]string{true: "#", false: "."}[flag(in)]
	}
	return text
}

func firstPipeOut(in *Inputs) bool { return in.PipeOut[0] }

func TestAStepIsOutIfMoreThanHalfOfItIs(t *testing.T) {
	for times, want := range map[string]string{
		"from: 2024-01-01T01:00:00Z, until: 2024-01-01T03:00:00Z": ".##..",
		"from: 2024-01-01T00:29:00Z, until: 2024-01-01T02:30:00Z": "##...",
		"from: 2024-01-01T00:30:00Z, until: 2024-01-01T02:31:00Z": ".##..",
		"from: 2024-01-01T01:10:00Z, until: 2024-01-01T01:50:00Z": ".#...",
		"from: 2020-01-01, until: 2024-01-01T01:00:00Z":           "#....",
		"from: 2024-01-01T04:00:00Z, until: 2090-01-01":           "....#",
		"from: 2025-01-01, until: 2026-01-01":                     ".....",
	} {
		c := lineWith(t, "time.steps=5", "outages=[{target: pipes.line, "+times+"}]")
		f := mustDraw(t, c, 1, 3)
		for _, source := range []Source{f, f.Forecast(0), f.Forecast(0).Sample(1)} {
			expect(t, times, marks(c, source, firstPipeOut), want)
		}
		expect(t, "warnings", len(c.Warnings()), 0)
	}
	short := lineWith(t, "outages=[{target: pipes.line, from: 2024-01-01T00:40:00Z, until: 2024-01-01T01:20:00Z}]")
	expect(t, "a warning", strings.Contains(strings.Join(short.Warnings(), ""), "outages.0 has no effect"), true)
}

func TestOutagesFromATableInLocalTimeAreStoredInUTC(t *testing.T) {
	folder := writeFiles(t, files{"case.yaml": line + "outages: works.csv\n", "works.csv": "Target;From;Until\npipes.line;01.01.2024 02:00;01.01.2024 03:00\n"})
	c := mustLoad(t, filepath.Join(folder, "case.yaml"), "time.zone=Europe/Berlin", "time.date_order=dmy")
	stored := mustLoad(t, writeFiles(t, c.Files()))
	expect(t, "outages", [][]Outage{c.Outages, stored.Outages}, [][]Outage{{{"pipes", 0, 1, 2}}, {{"pipes", 0, 1, 2}}})
	expect(t, "hash", stored.Hash(), c.Hash())
}

func TestAllSegmentsOfAPipeAreOutTogether(t *testing.T) {
	for _, cause := range []string{
		"failures=[{target: pipes.line, mtbf_h: 3, mttr_h: 3}]", "pipes.line.available=0",
		"outages=[{target: pipes.line, from: 2024-01-01T05:00:00Z, until: 2024-01-02}]",
	} {
		settings := []string{"time.steps=40", "pipes.spare={from: source, to: town, length_km: 4, diameter_mm: 300}", cause}
		whole, cut := lineWith(t, settings...), lineWith(t, append(settings, "physics.max_segment_km=5")...)
		want := marks(whole, mustDraw(t, whole, 1, 1), firstPipeOut)
		expect(t, cause+" takes it out", strings.Contains(want, "#"), true)
		for segment := range 2 {
			expect(t, cause, marks(cut, mustDraw(t, cut, 1, 1), func(in *Inputs) bool { return in.PipeOut[segment] }), want)
		}
		expect(t, cause, cut.LinksThatCanBeOut(), []bool{true, true, false})
	}
}

func TestInputsOfAnOlderProgramAreCompleted(t *testing.T) {
	c := lineWith(t, "pipes.line.available=0")
	one := func() []float64 { return make([]float64, 1) }
	in := &Inputs{SupplyMax: one(), SupplyMin: one(), SupplyPrice: one(), Demand: one(), SupplyInService: make([]bool, 1)}
	mustDraw(t, c, 1, 0).Inputs(0, in)
	expect(t, "the pipe", in.PipeOut, []bool{true})
}
