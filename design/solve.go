package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"h2flow/design/internal/simcase"
	"h2flow/design/internal/sizing"
	"h2flow/design/internal/spec"
	"h2flow/internal/input/diag"
)

// Method is a way to size a network.
type Method string

// The methods.
const (
	// Deterministic sizes for the data as written, at the design load and without the storage.
	Deterministic Method = "deterministic"
	// Stochastic sizes one network that works in every sampled scenario, at least expected cost.
	Stochastic Method = "stochastic"
	// Dynamic sizes for the cycle of periods, with stations that start and stop, and the storage.
	Dynamic Method = "dynamic"
)

// ErrNoDesign is wrapped by the error of a problem whose requirements cannot all be met.
var ErrNoDesign = errors.New("no design found")

const (
	resultFormat = 1
	maxScenarios = 100_000
	// defaultSample is the stochastic method's sample when no number is given.
	defaultSample = 50
)

// Options say how to solve a problem. The zero value is the deterministic method alone.
type Options struct {
	// Methods are solved and compared. The stochastic one brings the deterministic one with it.
	Methods []Method
	// Scenarios is how many draws the other methods solve anew, and the sample of the stochastic one.
	Scenarios int
	Seed      uint64
}

func (o Options) methods() ([]Method, error) {
	var methods []Method
	known := []string{string(Deterministic), string(Stochastic), string(Dynamic)}
	for _, method := range o.Methods {
		if !slices.Contains(known, string(method)) {
			return nil, diag.New("there is no method %q%s", method, diag.Suggest(string(method), known))
		}
		if !slices.Contains(methods, method) {
			methods = append(methods, method)
		}
	}
	if len(methods) == 0 || slices.Contains(methods, Stochastic) && !slices.Contains(methods, Deterministic) {
		methods = append(methods, Deterministic)
	}
	return methods, nil
}

// study is one call of Solve.
type study struct {
	Options
	file *spec.File
}

// Solve sizes the network on all processors. The same problem and options give the same result, but for its
// times.
func (p *Problem) Solve(ctx context.Context, options Options) (*Result, error) {
	methods, err := options.methods()
	if err != nil {
		return nil, err
	}
	if options.Scenarios < 0 || options.Scenarios > maxScenarios {
		return nil, diag.New("the number of scenarios must be from 1 to %d, not %d", maxScenarios, options.Scenarios)
	}
	s, nominal := &study{options, p.file}, p.file.Nominal
	if err := s.checkMemory(methods); err != nil {
		return nil, err
	}
	result := &Result{
		Format: resultFormat, Name: nominal.Name, Currency: nominal.Currency, FieldUnits: nominal.Field != nil, Seed: options.Seed,
		Warnings: s.warnings(methods), files: map[string][]byte{problemFile: p.file.YAML()},
	}
	for i, method := range methods {
		found, design, err := s.solve(ctx, method)
		if err == nil && method != Dynamic && slices.Contains(methods, Stochastic) {
			design.Reliability, err = s.reliability(ctx, found)
		}
		if err != nil {
			return nil, err
		}
		name := "case"
		if i == 0 {
			result.Design = design
		} else {
			result.Others, name = append(result.Others, design), "case-"+string(method)
		}
		simcase.AddCase(ctx, result.files, name, found)
	}
	return result, ctx.Err()
}

func (s *study) warnings(methods []Method) []string {
	warnings := slices.Clone(s.file.Warnings)
	if !s.file.Uncertain() && (s.Scenarios > 0 || slices.Contains(methods, Stochastic)) {
		warnings = append(warnings, "the file has no uncertainty, so every scenario is the same")
	}
	if len(s.file.Nominal.Periods) == 0 && slices.Contains(methods, Dynamic) {
		warnings = append(warnings, "the file has no periods, so the dynamic method has only the design load; the example storage shows how to add them")
	}
	return warnings
}

func (s *study) solve(ctx context.Context, method Method) (*sizing.Design, Design, error) {
	if method == Stochastic {
		return s.stochastic(ctx)
	}
	began, p := time.Now(), problemFor(method, s.file.Nominal)
	found, err := sizing.Best(ctx, p)
	if found == nil {
		return nil, Design{}, cmp.Or(err, explain(ctx, p, ""))
	}
	design := describe(method, found)
	design.Search.Seconds = time.Since(began).Seconds()
	if p.Storage != nil {
		design.Storage, err = valueStorage(ctx, found)
	}
	if err == nil && s.Scenarios > 0 && (method == Deterministic && !s.onlyCompared() || method == Dynamic) {
		design.MonteCarlo, err = s.monteCarlo(ctx, method)
	}
	return found, design, err
}

// onlyCompared says that the deterministic method is solved only to stand beside the stochastic one.
func (s *study) onlyCompared() bool {
	return len(s.Methods) > 0 && !slices.Contains(s.Methods, Deterministic)
}

// problemFor is what a method sees of a problem.
func problemFor(method Method, p *spec.Problem) *spec.Problem {
	if method == Dynamic && len(p.Periods) > 0 {
		return p
	}
	return p.Steady()
}

// explain is the error of a problem without a design.
func explain(ctx context.Context, p *spec.Problem, where string) error {
	reason, err := sizing.Explain(ctx, p)
	return cmp.Or(err, noDesign(where, reason))
}

func noDesign(where, reason string) error {
	return fmt.Errorf("%w%s: %w", ErrNoDesign, where, diag.New("%s", reason))
}

// valueStorage compares a design with the best for the same periods without its storage.
func valueStorage(ctx context.Context, with *sizing.Design) (*Storage, error) {
	p := with.Problem
	duration, meanDemand := p.Cycle()
	storage := &Storage{
		Node: p.Nodes[p.Storage.Node].ID, Sized: p.Storage.Capacity+p.Storage.Share == 0,
		CapacityKg: with.Capacity, ShareOfDemand: with.Capacity / (p.Load() * meanDemand * duration),
		InjectionPowerMW: with.InjectionPower / megawatt,
	}
	without, err := sizing.Best(ctx, p.WithoutStorage())
	if without != nil {
		storage.CostWithout, storage.Saving = new(without.Cost()), new(without.Cost()-with.Cost())
	}
	return storage, err
}
