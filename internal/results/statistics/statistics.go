// Package statistics describes a sample. It stands in for gonum/stat, which links LAPACK and so adds 2.7 MB to the
// program; the tests hold it to that package's values.
package statistics

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// Mean is NaN for no values.
func Mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }

// StdDev is the sample standard deviation of two or more values.
func StdDev(values []float64) float64 {
	return math.Sqrt(comoment(values, values) / float64(len(values)-1))
}

func comoment(x, y []float64) (sum float64) {
	meanX, meanY := Mean(x), Mean(y)
	for i := range x {
		sum += (x[i] - meanX) * (y[i] - meanY)
	}
	return sum
}

// Quantile is the least of some sorted values that a share of them do not exceed.
func Quantile(share float64, sorted []float64) float64 {
	return sorted[max(0, int(math.Ceil(share*float64(len(sorted))))-1)]
}

// Student is the multiple of its standard error that gives the 95% interval of a mean of two or more values.
func Student(count int) float64 {
	freedom := float64(count - 1)
	return math.Sqrt(freedom * (1/mathext.InvRegIncBeta(freedom/2, 0.5, 0.05) - 1))
}

// Margin is half the 95% interval of the mean of two or more values.
func Margin(values []float64) float64 {
	return Student(len(values)) * StdDev(values) / math.Sqrt(float64(len(values)))
}

// Line fits y = intercept + slope x by least squares.
func Line(x, y []float64) (intercept, slope float64) {
	slope = comoment(x, y) / comoment(x, x)
	return Mean(y) - slope*Mean(x), slope
}
