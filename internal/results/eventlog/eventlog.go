// Package eventlog shows a run's events: as lines of JSON, with the columns of the events table as keys, or as text.
package eventlog

import (
	"bytes"
	"io"
	"time"

	"github.com/rs/zerolog"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

// flushSize is how much a Log gathers before it writes.
const flushSize = 32 << 10

// Log gathers lines and writes only whole ones, so that several logs can share a file. Each serves one goroutine.
type Log struct {
	to     io.Writer
	lines  bytes.Buffer
	logger zerolog.Logger
}

// New makes a log. Logs that share a writer need one that is safe for concurrent use, as a file is.
func New(to io.Writer) *Log {
	l := &Log{to: to}
	l.logger = zerolog.New(&l.lines)
	return l
}

// Begins says whether a text starts as a log does.
func Begins(text io.Reader) bool {
	const start = `{"level":`
	head, _ := io.ReadAll(io.LimitReader(text, int64(len(start))))
	return string(head) == start
}

// Event logs an event at the simulated time of its step.
func (l *Log) Event(e runfolder.Event) error {
	l.line(level(e.Kind), e.Key, e.Step).Str("time", e.Time.UTC().Format(time.RFC3339Nano)).
		Str("kind", string(e.Kind)).Str("element", e.Element).Float64("value", e.Value).Msg(e.Message)
	if l.lines.Len() < flushSize {
		return nil
	}
	return l.Flush()
}

// Failure logs a scenario that ended in an error.
func (l *Log) Failure(f runfolder.Failure) {
	l.line(zerolog.ErrorLevel, f.Key, f.Step).Msg(f.Message)
}

func (l *Log) line(level zerolog.Level, key runfolder.Key, step int) *zerolog.Event {
	return l.logger.WithLevel(level).Str("policy", key.Policy).Int("scenario", key.Scenario).Int("step", step)
}

// Flush writes the lines that have gathered.
func (l *Log) Flush() error {
	_, err := l.lines.WriteTo(l.to)
	return err
}

// Drop forgets the lines that have not been written.
func (l *Log) Drop() { l.lines.Reset() }

// level warns of what an operator would not want to happen.
func level(kind engine.EventKind) zerolog.Level {
	switch kind {
	case engine.ShortfallBegin, engine.PressureViolation, engine.OutageBegin, engine.SupplyCut, engine.CompressorTrip,
		engine.CompressorLowFlow, engine.ValveLowFlow, engine.StorageLowFlow,
		engine.DecisionClipped, engine.SolverFallback, engine.PlanUnsettled:
		return zerolog.WarnLevel
	default:
		return zerolog.InfoLevel
	}
}
