package dispatch

import (
	"errors"
	"fmt"
	"slices"

	model "h2flow/internal/model/legacy"
)

// Memory is what the last steps have taught the dispatcher.
type Memory struct {
	Trials []StopTrial
	// Credit is the pivots that fruitless trials may still take.
	Credit int
	// Sources is the number of supplies that had gas in the last step.
	Sources int
	// Opening is the reach of the next step's first pass.
	Opening float64
}

// Snapshot is all that a dispatcher carries from one step to the next.
type Snapshot struct {
	Point  model.Point
	Memory Memory
	// Solvers has the saved solver of each form of the program that has been built.
	Solvers [formCount][]byte
}

// Snapshot saves the dispatcher between two steps.
func (d *Dispatcher) Snapshot() (*Snapshot, error) {
	saved := &Snapshot{Memory: d.memory}
	saved.Memory.Trials = slices.Clone(d.memory.Trials)
	saved.Point.CopyFrom(&d.result.Point)
	for shape, p := range d.programs {
		if p == nil {
			continue
		}
		var err error
		if saved.Solvers[shape], err = p.solver.MarshalBinary(); err != nil {
			return nil, fmt.Errorf("saving the solver: %w", err)
		}
	}
	return saved, nil
}

// Restore makes a new dispatcher of the same case go on as the saved one would have.
func (d *Dispatcher) Restore(saved *Snapshot) error {
	if !saved.Point.Fits(&d.result.Point) || len(saved.Memory.Trials) != len(d.memory.Trials) {
		return errors.New("it is of another network")
	}
	d.result.CopyFrom(&saved.Point)
	d.memory = saved.Memory
	for shape, solver := range saved.Solvers {
		if len(solver) == 0 {
			continue
		}
		if err := d.program(form(shape)).solver.UnmarshalBinary(solver); err != nil {
			return fmt.Errorf("restoring the solver: %w", err)
		}
	}
	return nil
}
