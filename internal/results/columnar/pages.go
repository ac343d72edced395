package columnar

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/endian"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/metadata"
)

// chunk is one column of one row group, encoded: a data page and, if it has entries, a dictionary page.
type chunk struct {
	data, dictionary []byte
	entries          int
	statistics       metadata.EncodedStatistics

	// For strings: the place of each in the dictionary, and the extremes.
	places      map[string]int
	least, most string
}

func (c *chunk) reset() {
	if c.places == nil {
		c.places = map[string]int{}
	}
	clear(c.places)
	*c = chunk{data: c.data[:0], dictionary: c.dictionary[:0], places: c.places}
	c.statistics.SetNullCount(0)
}

func (c *FloatColumn) encode(into *chunk, _ int) {
	into.data = slices.Grow(into.data, 8*c.kept)[:8*c.kept]
	if endian.IsBigEndian {
		for i, value := range c.values[:c.kept] {
			binary.LittleEndian.PutUint64(into.data[8*i:], math.Float64bits(value))
		}
		return
	}
	copy(into.data, arrow.Float64Traits.CastToBytes(c.values[:c.kept]))
}

func (c *BoolColumn) encode(into *chunk, _ int) {
	for i, value := range c.values[:c.kept] {
		if i%8 == 0 {
			into.data = append(into.data, 0)
		}
		if value {
			into.data[i/8] |= 1 << (i % 8)
		}
	}
}

// shortestMeanRun is where a dictionary with an entry for each run starts to be smaller than plain numbers.
const shortestMeanRun = 3

func (c *IntColumn) encode(into *chunk, rows int) {
	kept, size := c.values[:c.kept], 8
	if c.physical == parquet.Types.Int32 {
		size = 4
	}
	least, most := kept[0].value, kept[0].value
	plain := rows < shortestMeanRun*len(kept)
	var indexSize int
	if !plain {
		into.entries = len(kept)
		indexSize = into.beginIndices()
	}
	for i, r := range kept {
		least, most = min(least, r.value), max(most, r.value)
		if plain {
			for range r.count {
				into.data = appendInt(into.data, r.value, size)
			}
		} else {
			into.dictionary = appendInt(into.dictionary, r.value, size)
			into.appendRun(i, r.count, indexSize)
		}
	}
	into.statistics.SetMin(appendInt(nil, least, size)).SetMax(appendInt(nil, most, size)).Signed = true
}

func (c *TextColumn) encode(into *chunk, _ int) {
	kept := c.values[:c.kept]
	for _, r := range kept {
		into.place(r.value)
	}
	indexSize := into.beginIndices()
	for _, r := range kept {
		into.appendRun(into.places[r.value], r.count, indexSize)
	}
	into.noteExtremes()
}

// encode packs the indices in whole bytes, which leaves a repeating pattern for the compressor.
func (c *cycleColumn) encode(into *chunk, rows int) {
	if c.once == nil {
		c.once = &chunk{places: make(map[string]int, len(c.values))}
		for _, value := range c.values {
			c.once.place(value)
		}
		for _, value := range c.values {
			c.once.data = appendInt(c.once.data, int64(c.once.places[value]), c.once.indexSize())
		}
		c.once.places = nil
	}
	into.dictionary, into.entries = append(into.dictionary, c.once.dictionary...), c.once.entries
	into.least, into.most = c.once.least, c.once.most
	indexSize := into.beginIndices()
	groups := (rows + 7) / 8
	into.data = binary.AppendUvarint(into.data, uint64(groups)<<1|1)
	start := len(into.data)
	into.data = append(into.data, c.once.data...)
	end := start + groups*8*indexSize
	for len(into.data) < end {
		into.data = append(into.data, into.data[start:]...)
	}
	into.data = into.data[:end]
	into.noteExtremes()
}

// place enters a string in the dictionary, unless it is there.
func (c *chunk) place(value string) {
	if _, known := c.places[value]; known {
		return
	}
	c.places[value] = c.entries
	value = strings.ToValidUTF8(value, "\uFFFD") // readers refuse a whole file for one bad byte
	if c.entries == 0 {
		c.least, c.most = value, value
	}
	c.least, c.most = min(c.least, value), max(c.most, value)
	c.dictionary = append(appendInt(c.dictionary, int64(len(value)), 4), value...)
	c.entries++
}

func (c *chunk) noteExtremes() { c.statistics.SetMin([]byte(c.least)).SetMax([]byte(c.most)) }

// beginIndices starts a page of dictionary indices in Parquet's RLE/bit-packing hybrid, and gives an index's size in bytes.
func (c *chunk) beginIndices() int {
	c.data = append(c.data, byte(8*c.indexSize()))
	return c.indexSize()
}

func (c *chunk) indexSize() int { return max(1, (bits.Len(uint(c.entries-1))+7)/8) }

func (c *chunk) appendRun(index, count, indexSize int) {
	c.data = appendInt(binary.AppendUvarint(c.data, uint64(count)<<1), int64(index), indexSize)
}

func appendInt(to []byte, value int64, size int) []byte {
	return binary.LittleEndian.AppendUint64(to, uint64(value))[:len(to)+size]
}
