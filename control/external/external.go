// Package external runs a program in any language as a dispatch policy. The program is sent lines of JSON on
// its standard input and answers each with one line; docs/protocol.md describes them.
package external

import (
	"context"
	"errors"
	"fmt"
	"time"

	"h2flow/control"
	"h2flow/internal/run/protocol"
)

// New makes a policy of a command for the system's shell. The program starts with the first scenario and is
// kept for later ones; after a failure, the next scenario starts it anew. It has timeout for each answer, or
// for ever if that is zero. The policy is an io.Closer, and closing it ends the program.
func New(command string, timeout time.Duration) control.Policy {
	return &policy{command: command, timeout: timeout}
}

type policy struct {
	command string
	timeout time.Duration

	ctx     context.Context
	codec   *protocol.Codec
	program *program // nil until started, and after a failure
}

func (p *policy) Start(ctx context.Context, setup control.Setup) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if p.program == nil {
		started, err := launch(p.command)
		if err != nil {
			return fmt.Errorf("the program could not be started: %w", err)
		}
		p.program = started
	}
	p.ctx, p.codec = ctx, protocol.NewCodec(setup.Case)
	// A program may give every message the same answer, so a decision is allowed here, and dropped.
	if err := p.ask(p.codec.Start(setup), control.NewDecision(setup.Case)); err != nil {
		return fmt.Errorf("at the start message, %w", err)
	}
	return nil
}

func (p *policy) Decide(seen *control.Observation, decision *control.Decision) error {
	if p.program == nil {
		return errors.New("the program is not running: Start must succeed first")
	}
	return p.ask(p.codec.Step(seen), decision)
}

func (p *policy) ask(message []byte, decision *control.Decision) error {
	answer, err := p.program.exchange(p.ctx, message, p.timeout)
	if err == nil {
		if err = p.codec.Answer(answer, decision); err != nil {
			err = fmt.Errorf("the program's answer is malformed: %w", err)
		} else if err = p.program.expectSilence(); err == nil {
			return nil
		}
	}
	failed := p.program
	p.program = nil
	failed.end(p.ctx, lastWords)
	if p.ctx.Err() != nil {
		return p.ctx.Err()
	}
	return failed.explain(err)
}

// Close ends the program's input, and the program itself if it does not leave in time.
func (p *policy) Close() error {
	if p.program != nil {
		p.program.end(p.ctx, tidyingUp)
		p.program = nil
	}
	return nil
}
