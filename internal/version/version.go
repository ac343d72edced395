// Package version names this release of the program.
package version

// Number is written into every run's manifest. pyproject.toml has the same.
const Number = "0.1.0"
