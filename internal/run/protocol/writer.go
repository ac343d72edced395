package protocol

import (
	"math"
	"strconv"
	"time"
)

// writer appends JSON. Every value is followed by a comma, which the closing bracket takes back.
type writer struct{ text []byte }

func (w *writer) begin(kind string) {
	w.text = append(w.text[:0], '{')
	w.key("type").word(kind)
}

func (w *writer) line() []byte {
	w.close('}')
	w.text[len(w.text)-1] = '\n'
	return w.text
}

// key takes a name of ours, which needs no escaping.
func (w *writer) key(name string) *writer {
	w.text = append(append(append(w.text, '"'), name...), '"', ':')
	return w
}

func (w *writer) open(bracket byte) { w.text = append(w.text, bracket) }

func (w *writer) close(bracket byte) {
	if last := len(w.text) - 1; w.text[last] == ',' {
		w.text = w.text[:last]
	}
	w.text = append(w.text, bracket, ',')
}

func (w *writer) object(members func()) {
	w.open('{')
	members()
	w.close('}')
}

func (w *writer) list(length int, item func(i int)) {
	w.open('[')
	for i := range length {
		item(i)
	}
	w.close(']')
}

// column writes an object with one value for each element of a section.
func (w *writer) column(name string, s *section, value func(i int)) {
	w.key(name).open('{')
	for i, id := range s.quoted {
		w.text = append(append(w.text, id...), ':')
		value(i)
	}
	w.close('}')
}

func (w *writer) numbers(name string, s *section, value func(i int) float64) {
	w.column(name, s, func(i int) { w.number(value(i)) })
}

func (w *writer) flags(name string, s *section, value func(i int) bool) {
	w.column(name, s, func(i int) { w.flag(value(i)) })
}

// number writes the shortest text that reads back as the same value, and null for a limit that is not there.
func (w *writer) number(value float64) {
	switch size := math.Abs(value); {
	case math.IsInf(value, 0) || math.IsNaN(value):
		w.raw("null")
	case size == 0:
		w.raw("0")
	case size < 1e-6 || size >= 1e15:
		w.text = append(strconv.AppendFloat(w.text, value, 'e', -1, 64), ',')
	default:
		w.text = append(strconv.AppendFloat(w.text, value, 'f', -1, 64), ',')
	}
}

func (w *writer) integer(value int) {
	w.text = append(strconv.AppendInt(w.text, int64(value), 10), ',')
}

func (w *writer) flag(value bool) { w.raw(strconv.FormatBool(value)) }

func (w *writer) word(text string) { w.text = append(append(append(w.text, '"'), text...), '"', ',') }

func (w *writer) time(t time.Time) {
	w.text = append(t.UTC().AppendFormat(append(w.text, '"'), time.RFC3339Nano), '"', ',')
}

func (w *writer) raw(json string) { w.text = append(append(w.text, json...), ',') }
