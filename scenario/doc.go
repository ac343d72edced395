// Package scenario holds a case, and draws its scenarios.
//
// A case is written in keys that end in their unit, as docs/keys.md lists them: in a file for [Load], or in
// Go for [Build]. Both check it in the same way, report every mistake at once, and give a [Case] in SI. The Case
// remembers how it was written. That text is what a run stores, and what each scenario's random factors apply to.
//
// [Case.Future] draws one scenario. Its random numbers depend on the seed, the scenario's number and the names of
// the targets alone, so all policies meet the same scenarios (common random numbers). The engine reads the
// [Future]. A policy sees only its [Forecast], which holds nothing that has not happened yet.
//
// # Changing a case
//
// Give overrides to Load, Parse, Example or Build. They are checked, and they reach every scenario and the stored case.
//
// The engine also takes a Case whose fields were filled in or edited directly. It runs the fields as they stand,
// unchecked, and derives none from another. What needs the written case refuses such an edit: a run folder, and a
// scenario whose draws would undo it.
package scenario
