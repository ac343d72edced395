package lp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
)

var errNotThisModel = errors.New("lp: the saved solver is damaged, or belongs to another model or version")

// archive writes or reads fixed-size values, so that one list of fields serves both ways.
type archive struct {
	data    []byte
	reading bool
	err     error
}

func (a *archive) value(v any) {
	if a.err != nil {
		return
	}
	if !a.reading {
		a.data, a.err = binary.Append(a.data, binary.LittleEndian, v)
		return
	}
	var used int
	used, a.err = binary.Decode(a.data, binary.LittleEndian, v)
	a.data = a.data[used:]
}

func (a *archive) integer(v *int) {
	wide := int64(*v)
	a.value(&wide)
	*v = int(wide)
}

// resize stores a list's length, or gives the list its stored length.
func resize[T any](a *archive, list *[]T) {
	length := len(*list)
	a.integer(&length)
	if a.reading && (length < 0 || length > len(a.data)) {
		a.err = errNotThisModel
	}
	if a.reading && a.err == nil {
		*list = append((*list)[:0], make([]T, length)...)
	}
}

func (a *archive) indices(list *[]int32) {
	resize(a, list)
	a.value(*list)
}

func (a *archive) elements(list *[]element) {
	resize(a, list)
	places, values := make([]int32, 2*len(*list)), make([]float64, len(*list))
	for k, e := range *list {
		places[2*k], places[2*k+1], values[k] = e.row, e.column, e.value
	}
	a.value(places)
	a.value(values)
	for k := range *list {
		(*list)[k] = element{places[2*k], places[2*k+1], values[k]}
	}
}

// transfer lists all that one solve leaves for the next. The factors are among it, because fresh ones
// would round differently.
func (s *Solver) transfer(a *archive) {
	f := &s.factors
	for _, v := range []any{
		s.a.value, s.unit, s.perUnit, s.lower, s.upper, s.cost, s.state, s.x, s.raw, s.reduced, &s.stale, &s.cold, &s.objective,
		&s.largestDual, &s.indifference, &s.column.halves, &s.row.halves, &s.flipped.halves,
		&f.ordered, f.rowOfSlot, f.slotOfRow, f.inverse, []uint16(s.known),
	} {
		a.value(v)
	}
	for _, v := range []*int{&s.stats.Solves, &s.stats.Pivots, &s.stats.Factorisations, &s.stats.ColdStarts, &f.peeled, &f.detours} {
		a.integer(v)
	}
	for _, list := range []*[]int32{&f.basic, &f.lower.start, &f.upper.start, &f.etaStart} {
		a.indices(list)
	}
	for _, list := range []*[]element{&f.lower.entries, &f.upper.entries, &f.etas} {
		a.elements(list)
	}
}

// layout must change with the list in transfer.
const layout = 2

// seal is a checksum of the layout, the model's pattern and the saved data.
func (s *Solver) seal(data []byte) []byte {
	pattern := binary.LittleEndian.AppendUint32([]byte{layout}, uint32(s.n))
	for _, e := range s.a.byRow {
		pattern = binary.LittleEndian.AppendUint64(pattern, uint64(s.a.rowOf[e.at])<<32|uint64(e.column))
	}
	return binary.LittleEndian.AppendUint32(nil, crc32.Update(crc32.ChecksumIEEE(pattern), crc32.IEEETable, data))
}

// MarshalBinary saves the program's numbers, the basis and the last solution. It changes nothing.
func (s *Solver) MarshalBinary() ([]byte, error) {
	var a archive
	s.transfer(&a)
	return append(a.data, s.seal(a.data)...), a.err
}

// UnmarshalBinary restores a solver made from a model with the same entries, and with the same Strict. It then continues, bit for
// bit, as the saved one would have.
func (s *Solver) UnmarshalBinary(data []byte) error {
	end := len(data) - crc32.Size
	if end < 0 || !bytes.Equal(data[end:], s.seal(data[:end])) {
		return errNotThisModel
	}
	a := archive{data: data[:end], reading: true}
	s.transfer(&a)
	s.factors.lower.next, s.factors.upper.next = s.factors.lower.next[:0], s.factors.upper.next[:0]
	return a.err
}
