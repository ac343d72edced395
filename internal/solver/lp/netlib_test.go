package lp

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const netlibFolder = "../../../../shared/data/netlib"

var inf = math.Inf(1)

func TestNetlib(t *testing.T) {
	list, err := os.ReadFile(filepath.Join(netlibFolder, "optimal.csv"))
	if err != nil {
		t.Skip("the Netlib programs are not beside the repository")
	}
	records, err := csv.NewReader(strings.NewReader(string(list))).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%d records: %v", len(records), err)
	}
	for _, record := range records[1:] {
		t.Run(record[0], func(t *testing.T) {
			want, err := strconv.ParseFloat(record[len(record)-1], 64)
			if err != nil {
				t.Fatal(err)
			}
			text, err := os.ReadFile(filepath.Join(netlibFolder, record[0]+".mps"))
			if err != nil {
				t.Fatal(err)
			}
			model, err := readMPS(string(text))
			if err != nil {
				t.Fatal(err)
			}
			for _, scale := range []bool{true, false} {
				s := NewSolver(model, Options{Scale: scale})
				if status := s.Solve(); status != Optimal || math.Abs(s.Objective()-want) > 1e-8*math.Abs(want) {
					t.Errorf("scale %v: %v at %.12g, want %.12g", scale, status, s.Objective(), want)
				}
				t.Logf("scale %v: %d rows, %+v", scale, model.Rows(), s.Stats())
			}
		})
	}
}
