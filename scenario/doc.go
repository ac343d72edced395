// Package scenario reads a case and draws its futures.
//
// Load turns a YAML or JSON file, with the tables and series that it names, into a Case in SI, or reports
// every mistake in them at once. Case.Future draws one scenario of it. The engine reads the Future; a policy
// sees only its Forecast, which holds nothing that has not happened yet.
package scenario
