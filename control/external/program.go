package external

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// longestAnswer is far beyond a decision on every element of a large network, and stops a runaway program.
	longestAnswer = 16 << 20
	// lastWords is how long a program that has failed may take to finish its own report on standard error.
	lastWords = 500 * time.Millisecond
	// tidyingUp is how long a program may take to save its work once its input has ended.
	tidyingUp = 5 * time.Second
)

var (
	errGone       = errors.New("the program closed its standard input or output without answering")
	byteOrderMark = []byte("\uFEFF") // PowerShell and .NET start their output with one
)

// program is a running command, with everything that it has started.
type program struct {
	cmd           *exec.Cmd
	input, output *os.File
	reader        *bufio.Reader
	line          []byte
	stderr        tail

	killFamily func() // does its work once, since a process id is only ours while the process lives
	killed     atomic.Bool
	exited     chan struct{}
}

func launch(command string) (*program, error) {
	theirInput, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirInput.Close()
	output, theirOutput, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	defer theirOutput.Close()

	p := &program{cmd: shell(command), input: input, output: output, reader: bufio.NewReader(output), exited: make(chan struct{})}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = theirInput, theirOutput, &p.stderr
	p.cmd.WaitDelay = lastWords / 2 // something that it started may hold standard error open
	kill, err := startProcessGroup(p.cmd)
	if err != nil {
		p.closePipes()
		return nil, err
	}
	p.killFamily = sync.OnceFunc(kill)
	go func() {
		_ = p.cmd.Wait() // explain reads the status from ProcessState
		p.killFamily()
		close(p.exited)
	}()
	return p, nil
}

// exchange sends a message and waits for the answer, which holds until the next exchange.
func (p *program) exchange(ctx context.Context, message []byte, timeout time.Duration) (answer []byte, err error) {
	if timeout > 0 {
		timer := time.AfterFunc(timeout, p.kill)
		defer func() {
			if !timer.Stop() {
				err = fmt.Errorf("the program gave no answer within %v; it must answer every line and flush its "+
					"output, or be given longer with --policy-timeout", timeout)
			}
		}()
	}
	release := context.AfterFunc(ctx, p.kill)
	defer func() {
		if !release() {
			err = ctx.Err()
		}
	}()
	if _, err := p.input.Write(message); err != nil {
		return nil, errGone
	}
	for len(answer) == 0 && err == nil {
		answer, err = p.readLine()
	}
	return answer, err
}

func (p *program) readLine() ([]byte, error) {
	p.line = p.line[:0]
	for {
		part, err := p.reader.ReadSlice('\n')
		p.line = append(p.line, part...)
		switch {
		case err == nil:
			return bytes.TrimSpace(bytes.TrimPrefix(p.line, byteOrderMark)), nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, errGone
		case len(p.line) > longestAnswer:
			return nil, fmt.Errorf("the program wrote %d MiB without ending its line", longestAnswer>>20)
		}
	}
}

// expectSilence catches a second line, which would put every later answer one step behind.
func (p *program) expectSilence() error {
	if more, _ := p.reader.Peek(p.reader.Buffered()); len(bytes.TrimSpace(more)) > 0 {
		return errors.New("the program answered one message with several lines; print anything but the answer to standard error")
	}
	return nil
}

// closePipes also wakes a read or write that is waiting on a pipe.
func (p *program) closePipes() {
	_ = p.input.Close()
	_ = p.output.Close()
}

func (p *program) kill() {
	p.killed.Store(true)
	p.killFamily()
	p.closePipes()
}

// end closes the program's input, gives it a while to leave, and returns once it is gone.
func (p *program) end(ctx context.Context, grace time.Duration) {
	_ = p.input.Close()
	select {
	case <-p.exited:
	case <-ctx.Done():
		p.kill()
	case <-time.After(grace):
		p.kill()
	}
	<-p.exited
	p.closePipes()
}

// explain adds what is known of a program that has ended to the error that ended it.
func (p *program) explain(err error) error {
	if errors.Is(err, errGone) && !p.killed.Load() {
		err = fmt.Errorf("the program ended without answering (%v)", p.cmd.ProcessState)
	}
	if lines := p.stderr.String(); lines != "" {
		return fmt.Errorf("%w\nits last lines on standard error:\n%s", err, lines)
	}
	return err
}
