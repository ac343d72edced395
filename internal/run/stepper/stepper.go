// Package stepper lets another program drive the engine one step at a time, as a learning environment does.
//
// It is the protocol of outside policies with one more line: {"scenario": K} begins a scenario at any moment.
// Every line gets one line back.
package stepper

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/run/benchmark"
	"h2flow/internal/run/protocol"
	"h2flow/scenario"
)

const longestLine = 16 << 20

// Serve answers requests until they end. A bad request is answered with an error and changes nothing.
func Serve(c *scenario.Case, seed uint64, againstRule bool, requests io.Reader, replies io.Writer) error {
	ready := map[string]any{"type": "ready", "protocol": protocol.Version, "warnings": append([]string{}, c.Warnings()...)}
	s := session{c: c, seed: seed, decision: control.NewDecision(c)}
	if againstRule {
		s.rival, ready["saving_unit"] = &rival{fines: benchmark.FinesOf(c), nothing: control.NewDecision(c)}, savingUnit(c)
	}
	if err := json.NewEncoder(replies).Encode(ready); err != nil {
		return err
	}
	lines := bufio.NewScanner(requests)
	lines.Buffer(nil, longestLine)
	for lines.Scan() {
		reply, err := s.reply(lines.Bytes())
		if err != nil {
			err = json.NewEncoder(replies).Encode(map[string]string{"type": "error", "message": err.Error()})
		} else {
			_, err = replies.Write(reply)
		}
		if err != nil {
			return err
		}
	}
	return lines.Err()
}

// Describe gives the start message of scenario 0.
func Describe(c *scenario.Case) []byte { return protocol.NewCodec(c).Start(control.Setup{Case: c}) }

type session struct {
	c        *scenario.Case
	seed     uint64
	decision *control.Decision
	rival    *rival // or nil

	simulation *engine.Simulation
	codec      *protocol.Codec
	seen       *control.Observation // nil until the start message is answered
}

func (s *session) reply(line []byte) ([]byte, error) {
	if bytes.Contains(line, []byte(`"scenario"`)) {
		var request struct{ Scenario *json.RawMessage }
		if json.Unmarshal(line, &request) == nil && request.Scenario != nil {
			return s.begin(*request.Scenario)
		}
	}
	if s.simulation == nil || s.simulation.Done() {
		return nil, errors.New(`no scenario is under way; begin one with {"scenario": K}`)
	}
	s.decision.Reset()
	if err := s.codec.Answer(line, s.decision); err != nil {
		return nil, fmt.Errorf("the decision is malformed: %w", err)
	}
	if s.seen != nil {
		s.simulation.Apply(s.decision)
	}
	if s.simulation.Done() {
		s.seen = &control.Observation{Step: s.c.Steps, State: s.simulation.State(), Inputs: s.seen.Inputs}
	} else {
		s.seen = s.simulation.Observe()
	}
	summary := s.simulation.Summary()
	var saving *float64
	if s.rival != nil {
		saving = new(s.rival.saving(&summary))
	}
	return s.codec.Outcome(s.seen, &summary, saving), nil
}

func (s *session) begin(number json.RawMessage) ([]byte, error) {
	var k int32
	if json.Unmarshal(number, &k) != nil || k < 0 {
		return nil, fmt.Errorf("a scenario is a whole number from 0 to %d", math.MaxInt32)
	}
	future, err := s.c.Future(s.seed, int(k))
	if err != nil {
		return nil, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return nil, err
	}
	if s.rival != nil {
		if err := s.rival.begin(s.c, s.seed, int(k)); err != nil {
			return nil, err
		}
	}
	var listener listener
	if err := simulation.Start(context.Background(), &listener); err != nil {
		return nil, err
	}
	s.simulation, s.codec, s.seen = simulation, protocol.NewCodec(future.Case), nil
	return s.codec.Start(listener.setup), nil
}

// listener keeps what the engine tells a policy before a scenario.
type listener struct {
	control.Rule
	setup control.Setup
}

func (l *listener) Start(_ context.Context, setup control.Setup) error {
	l.setup = setup
	return nil
}
