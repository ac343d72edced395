// Package version names this release of the program.
package version

// Number is written into every run's manifest. pyproject.toml has the same.
// Raise it with the first change after a release that alters a result: a resumed run tells results apart by it.
const Number = "0.2.0"
