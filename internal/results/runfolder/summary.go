package runfolder

import "h2flow/internal/results/columnar"

// Figures lists the summary's columns but for its keys, and gives a result's value in each, in the column's unit.
func Figures() (names []string, figures map[string]func(*Result) float64) {
	figures = map[string]func(*Result) float64{}
	for _, f := range summaryFields {
		column, _ := f.column()
		names, figures[column.Name()] = append(names, column.Name()), f.figure
	}
	return names, figures
}

// SummaryColumns gives results as the columns of a summary table.
func SummaryColumns(results []Result) []columnar.Filled {
	policies, scenarios := columnar.Texts("policy", nil), columnar.Ints("scenario", nil)
	for _, result := range results {
		policies.Add(result.Policy)
		scenarios.Add(int64(result.Scenario))
	}
	columns := []columnar.Filled{policies, scenarios}
	for _, f := range summaryFields {
		column, add := f.column()
		for i := range results {
			add(&results[i])
		}
		columns = append(columns, column.(columnar.Filled))
	}
	return columns
}

// SummaryRows reads a batch of a summary table.
func SummaryRows(batch *columnar.Batch) []Result {
	results, read := make([]Result, batch.Len), readers(summaryFields, batch)
	for i, key := range Keys(batch) {
		results[i].Key = key
		read(i, &results[i])
	}
	return results
}
