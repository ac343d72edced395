package columnar

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"sync"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

const (
	magic = "PAR1"
	// noteKey is the key of the footer's one entry of our own.
	noteKey = "h2flow"
)

var (
	snappy, _  = compress.GetCodec(compress.Codecs.Snappy) // always linked in
	properties = parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy))
	// scratches lets all tables of a worker encode in the same memory.
	scratches = sync.Pool{New: func() any { return new(scratch) }}
)

// Sink is where a file's bytes go.
type Sink interface {
	io.Writer
	Truncate(size int64) error
}

// parquetFile lays out row groups and the footer. Row groups after the last mark can be taken back.
type parquetFile struct {
	sink   Sink
	footer *metadata.FileMetaDataBuilder
	size   int64
	sum    uint32
	// groups lists the row groups that stand, by their place among all that were begun.
	groups []int
	begun  int

	markedSize   int64
	markedSum    uint32
	markedGroups int
}

func newParquetFile(sink Sink, columns []Column) *parquetFile {
	fields := make(schema.FieldList, len(columns))
	for i, column := range columns {
		physical, logical := column.types()
		fields[i] = schema.Must(schema.NewPrimitiveNodeLogical(column.Name(), parquet.Repetitions.Required, logical, physical, -1, -1))
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	return &parquetFile{sink: sink, footer: metadata.NewFileMetadataBuilder(schema.NewSchema(root), properties, nil)}
}

// scratch gathers the bytes that are to follow the first offset bytes of a file.
type scratch struct {
	bytes.Buffer
	offset     int64
	chunk      chunk
	compressed []byte
}

// Tell is the position in the file, as Arrow's page writer asks for it.
func (s *scratch) Tell() int64 { return s.offset + int64(s.Len()) }

// appendWith writes what fill gathers, in one call.
func (f *parquetFile) appendWith(fill func(*scratch) error) error {
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	s.Reset()
	if s.offset = f.size; f.size == 0 {
		s.WriteString(magic)
	}
	if err := fill(s); err != nil {
		return err
	}
	n, err := f.sink.Write(s.Bytes())
	f.size, f.sum = f.size+int64(n), crc32.Update(f.sum, castagnoli, s.Bytes()[:n])
	return err
}

// appendGroup writes the final values of the columns as a row group.
func (f *parquetFile) appendGroup(columns []Column, rows int) error {
	group := f.footer.AppendRowGroup()
	group.SetNumRows(rows)
	f.groups = append(f.groups, f.begun)
	f.begun++
	var encoded int64
	for _, column := range columns {
		if err := f.appendWith(func(s *scratch) error {
			s.chunk.reset()
			column.encode(&s.chunk, rows)
			encoded += int64(len(s.chunk.data) + len(s.chunk.dictionary))
			return s.appendChunk(group.NextColumnChunk(), rows)
		}); err != nil {
			return err
		}
	}
	return group.Finish(encoded, int16(len(f.groups)-1))
}

func (s *scratch) appendChunk(description *metadata.ColumnChunkMetaDataBuilder, rows int) error {
	pages, err := file.NewPageWriter(s, compress.Codecs.Snappy, compress.DefaultCompressionLevel, description,
		-1, -1, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	c, encoding := &s.chunk, parquet.Encodings.Plain
	if c.entries > 0 {
		encoding = parquet.Encodings.RLEDict
		dictionary := file.NewDictionaryPage(memory.NewBufferBytes(c.dictionary), int32(c.entries), parquet.Encodings.Plain)
		if _, err := pages.WriteDictionaryPage(dictionary); err != nil {
			return err
		}
	}
	s.compressed = snappy.Encode(s.compressed[:cap(s.compressed)], c.data)
	page := file.NewDataPageV1(memory.NewBufferBytes(s.compressed), int32(rows), encoding,
		parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(c.data)))
	if _, err := pages.WriteDataPage(page); err != nil {
		return err
	}
	c.statistics.ApplyStatSizeLimits(int(parquet.DefaultMaxStatsSize))
	description.SetStats(c.statistics)
	return pages.Close(c.entries > 0, false)
}

func (f *parquetFile) mark() {
	f.markedSize, f.markedSum, f.markedGroups = f.size, f.sum, len(f.groups)
}

func (f *parquetFile) rewind() error {
	if f.size == f.markedSize {
		return nil
	}
	f.size, f.sum, f.groups = f.markedSize, f.markedSum, f.groups[:f.markedGroups]
	return f.sink.Truncate(f.size)
}

func (f *parquetFile) appendFooter(note string) error {
	if note != "" {
		if err := f.footer.AppendKeyValueMetadata(noteKey, note); err != nil {
			return err
		}
	}
	footer, err := f.footer.Finish()
	if err != nil {
		return err
	}
	if footer, err = footer.Subset(f.groups); err != nil {
		return err
	}
	return f.appendWith(func(s *scratch) error {
		size, err := footer.WriteTo(s, nil)
		s.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), magic...))
		return err
	})
}
