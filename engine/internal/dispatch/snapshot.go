package dispatch

import (
	"errors"
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/slp"
)

// Memory is what the last steps have taught the dispatcher.
type Memory struct {
	Trials   []StopTrial
	Starts   []StartTrial
	Branches []BranchTrial
	// Credit is the pivots that fruitless trials may still take.
	Credit int
	// Sources is the number of supplies that had gas, and of links in service, in the last step.
	Sources int
	// SavedPrice is that of the gas which the last shedding saved.
	SavedPrice float64
}

// Snapshot is all that a dispatcher carries from one step to the next.
type Snapshot struct {
	Point  model.Point
	Memory Memory
	// Solvers has that of each program. One that has not been built has no forms.
	Solvers [2]slp.Snapshot
}

// Snapshot saves the dispatcher between two steps.
func (d *Dispatcher) Snapshot() (*Snapshot, error) {
	saved := &Snapshot{Memory: d.memory}
	saved.Memory.Trials, saved.Memory.Branches = slices.Clone(d.memory.Trials), slices.Clone(d.memory.Branches)
	saved.Memory.Starts = slices.Clone(d.memory.Starts)
	saved.Point.CopyFrom(&d.result.point)
	for i, p := range d.programs {
		if p == nil {
			continue
		}
		var err error
		if saved.Solvers[i], err = p.solver.Snapshot(); err != nil {
			return nil, err
		}
	}
	return saved, nil
}

// Restore makes a new dispatcher of the same case go on as the saved one would have.
func (d *Dispatcher) Restore(saved *Snapshot) error {
	if !saved.Point.Fits(&d.result.point) || len(saved.Memory.Trials) != len(d.memory.Trials) ||
		len(saved.Memory.Branches) != len(d.memory.Branches) || len(saved.Memory.Starts) != len(d.memory.Starts) {
		return errors.New("it is of another network")
	}
	d.result.point.CopyFrom(&saved.Point)
	d.result.readState(d.programs[0].period)
	d.memory = saved.Memory
	for i, solver := range saved.Solvers {
		if len(solver.Forms[0]) == 0 {
			continue
		}
		if err := d.program(i == 1).solver.Restore(solver); err != nil {
			return err
		}
	}
	return nil
}
