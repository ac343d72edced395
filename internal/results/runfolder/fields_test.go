package runfolder

import (
	"path/filepath"
	"testing"

	"h2flow/internal/results/columnar"
)

func TestPricesComeBackAsTheyWereWritten(t *testing.T) {
	column, add := asWritten("price", perMWh, itself[float64]).column()
	var prices []float64
	for cents := -50_000; cents <= 400_000; cents += 7 {
		price := float64(cents) / 100
		for _, perJoule := range []float64{price / mwh, price * perMWh} {
			add(&perJoule)
			prices = append(prices, price)
		}
	}
	path := filepath.Join(t.TempDir(), "prices.parquet")
	if err := columnar.WriteFile(path, column.(columnar.Filled)); err != nil {
		t.Fatal(err)
	}
	err := columnar.Scan(path, nil, func(batch *columnar.Batch) error {
		for _, got := range batch.Floats("price") {
			if got != prices[0] {
				t.Fatalf("%v comes back as %v", prices[0], got)
			}
			prices = prices[1:]
		}
		return nil
	})
	if err != nil || len(prices) > 0 {
		t.Errorf("%d prices were not read, error %v", len(prices), err)
	}
}
