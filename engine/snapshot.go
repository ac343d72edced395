package engine

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/scenario"
)

// snapshotFormat begins a saved simulation; a checksum of the rest follows it.
// One of firstFormat holds the solver of version 0.1.0, from which no later one can go on bit for bit.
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
// same case, seed and scenario.
func Restore(future *scenario.Future, data []byte) (*Simulation, error) {
	if bytes.HasPrefix(data, []byte(firstFormat)) {
		return nil, errors.New("the simulation was saved by h2flow 0.1.0, which solves a step in another way: finish it with that version, or run it again from its first step")
	}
	rest, ok := bytes.CutPrefix(data, []byte(snapshotFormat))
	if !ok || len(rest) < sha256.Size {
		return nil, errors.New("this is not a simulation saved by this version of h2flow")
	}
	body := rest[sha256.Size:]
	var saved snapshot
	if sum := sha256.Sum256(body); !bytes.Equal(sum[:], rest[:sha256.Size]) || gob.NewDecoder(bytes.NewReader(body)).Decode(&saved) != nil {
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
	if err := s.dispatcher.Restore(saved.Dispatch); err != nil {
		return nil, fmt.Errorf("the saved simulation does not fit the case: %w", err)
	}
	s.state, s.summary, s.initialLinepack, s.watch, s.observed = saved.State, saved.Summary, saved.InitialLinepack, saved.Watch, false
	return s, nil
}
