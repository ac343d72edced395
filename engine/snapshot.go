package engine

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/scenario"
)

// snapshotFormat begins a saved simulation; a checksum of the rest follows it.
// firstFormat is that of version 0.1.0.
const snapshotFormat, firstFormat = "h2flow simulation 2\n", "h2flow simulation 1\n"

type snapshot struct {
	Case     string
	Seed     uint64
	Scenario int

	State           control.State
	Summary         Summary
	InitialLinepack float64
	Watch           watch
	Dispatch        *dispatch.Snapshot
}

// MarshalBinary saves the simulation between two steps, for Restore. A policy's own state is not part of it.
func (s *Simulation) MarshalBinary() ([]byte, error) {
	saved := snapshot{
		Case: s.c.Hash(), Seed: s.future.Seed, Scenario: s.future.Scenario,
		State: s.state, Summary: s.summary, InitialLinepack: s.initialLinepack, Watch: s.watch,
	}
	var err error
	if saved.Dispatch, err = s.dispatcher.Snapshot(); err != nil {
		return nil, err
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(&saved); err != nil {
		return nil, fmt.Errorf("saving the simulation: %w", err)
	}
	sum := sha256.Sum256(body.Bytes())
	return append(append([]byte(snapshotFormat), sum[:]...), body.Bytes()...), nil
}

// Restore makes a simulation that goes on, bit for bit, as the saved one would have. The future must be of the
// same case, seed and scenario. One that version 0.1.0 saved goes on from the same state and account, but with this
// version's solver, and the figures that the summary has gained since then count from there.
func Restore(future *scenario.Future, data []byte) (*Simulation, error) {
	rest, ok := bytes.CutPrefix(data, []byte(snapshotFormat))
	rest, first := bytes.CutPrefix(rest, []byte(firstFormat))
	if ok == first || len(rest) < sha256.Size {
		return nil, errors.New("this is not a simulation saved by this version of h2flow")
	}
	body := rest[sha256.Size:]
	var saved snapshot
	if sum := sha256.Sum256(body); !bytes.Equal(sum[:], rest[:sha256.Size]) || saved.decode(body, first) != nil {
		return nil, errors.New("the saved simulation is damaged")
	}
	if saved.Seed != future.Seed || saved.Scenario != future.Scenario {
		return nil, fmt.Errorf("the saved simulation is of seed %d and scenario %d, not %d and %d",
			saved.Seed, saved.Scenario, future.Seed, future.Scenario)
	}
	if saved.Case != future.Case.Hash() {
		return nil, errors.New("the saved simulation is of another case")
	}
	s, err := New(future)
	if err != nil {
		return nil, err
	}
	if first {
		s.upgrade(&saved)
	} else if err := s.dispatcher.Restore(saved.Dispatch); err != nil {
		return nil, fmt.Errorf("the saved simulation does not fit the case: %w", err)
	}
	s.state, s.summary, s.initialLinepack, s.watch, s.observed = saved.State, saved.Summary, saved.InitialLinepack, saved.Watch, false
	return s, nil
}

// decode leaves out the first format's solver, which is of no use to this one.
func (saved *snapshot) decode(body []byte, first bool) error {
	decoder := gob.NewDecoder(bytes.NewReader(body))
	if !first {
		return decoder.Decode(saved)
	}
	return decoder.Decode(&struct {
		Case            *string
		Seed            *uint64
		Scenario        *int
		State           *control.State
		Summary         *Summary
		InitialLinepack *float64
		Watch           *watch
	}{&saved.Case, &saved.Seed, &saved.Scenario, &saved.State, &saved.Summary, &saved.InitialLinepack, &saved.Watch})
}

// upgrade gives a snapshot of the first format what a new simulation has beyond it, and puts the dispatcher in its state.
func (s *Simulation) upgrade(saved *snapshot) {
	state, then, now := &saved.State, &saved.Watch, &s.watch
	for _, flow := range state.SupplyFlow {
		state.SupplyUnits = append(state.SupplyUnits, control.Unit{Running: flow > 0})
	}
	then.PipeOut, then.ValveOut, then.ValveLow, then.StorageLow = now.PipeOut, now.ValveOut, now.ValveLow, now.StorageLow
	then.Clipped.SupplyRunning, then.Clipped.Demand = now.Clipped.SupplyRunning, now.Clipped.Demand
	s.dispatcher.StartWith(state.Pressure, slices.Concat(state.PipeFlow, state.ValveFlow), state.CompressorFlow)
}
