package table

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"
	flatbuffers "github.com/google/flatbuffers/go"
)

// columnHint is what a writer knew of a column, and Parquet's own types cannot say.
type columnHint struct {
	// instant marks INT96 stamps that are in UTC. Others are wall times.
	instant bool
	// perSecond is the number of a duration's units in a second, and zero for any other column.
	perSecond int64
}

// pandasMetadata is the part that we need of what pandas keeps under the key "pandas".
type pandasMetadata struct {
	Indexes []json.RawMessage `json:"index_columns"`
	Columns []struct {
		Field string `json:"field_name"`
		Type  string `json:"pandas_type"`
	}
}

// fileHints are the hints of a file, by column name.
type fileHints struct {
	columns map[string]columnHint
	pandas  pandasMetadata
	// fromJava is true for Spark and Hive, which write INT96 stamps in UTC.
	fromJava bool
}

func readHints(file *metadata.FileMetaData) fileHints {
	hints := fileHints{columns: map[string]columnHint{}, fromJava: strings.HasPrefix(file.GetCreatedBy(), "parquet-mr")}
	if text := file.KeyValueMetadata().FindValue("pandas"); text != nil && json.Unmarshal([]byte(*text), &hints.pandas) == nil {
		for _, column := range hints.pandas.Columns {
			hints.columns[column.Field] = columnHint{instant: column.Type == "datetimetz"}
		}
	}
	if text := file.KeyValueMetadata().FindValue("ARROW:schema"); text != nil {
		if message, err := base64.StdEncoding.DecodeString(*text); err == nil {
			hints.readArrowSchema(message)
		}
	}
	return hints
}

func (h fileHints) of(column string) columnHint {
	hint := h.columns[column]
	hint.instant = hint.instant || h.fromJava
	return hint
}

// readArrowSchema finds zones and durations in Arrow's Message.fbs and Schema.fbs. Arrow's own reader would allocate
// whatever a damaged length asks for; here it only runs out of bounds, which refuseDamage catches.
func (h fileHints) readArrowSchema(message []byte) {
	const (
		messageHeader, schemaFields          = 8, 6
		fieldName, fieldTypeTag, fieldType   = 4, 8, 10
		timestampTag, timestampZone          = 10, 6
		durationTag, durationUnit, unitsOfMs = 18, 4, 1
	)
	// The message follows a marker, which old writers leave out, and its length.
	message = bytes.TrimPrefix(message, []byte("\xFF\xFF\xFF\xFF"))[4:]
	child := func(parent flatbuffers.Table, slot flatbuffers.VOffsetT) (table flatbuffers.Table) {
		parent.Union(&table, flatbuffers.UOffsetT(parent.Offset(slot)))
		return table
	}
	schema := child(flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}, messageHeader)
	fields := flatbuffers.UOffsetT(schema.Offset(schemaFields))
	if fields == 0 {
		return
	}
	for i := range min(schema.VectorLen(fields), maxColumns) {
		field := flatbuffers.Table{Bytes: message, Pos: schema.Indirect(schema.Vector(fields) + flatbuffers.UOffsetT(4*i))}
		if field.Offset(fieldName) == 0 {
			continue
		}
		name := field.String(field.Pos + flatbuffers.UOffsetT(field.Offset(fieldName)))
		switch field.GetByteSlot(fieldTypeTag, 0) {
		case timestampTag:
			kind := child(field, fieldType)
			zone := flatbuffers.UOffsetT(kind.Offset(timestampZone))
			h.columns[name] = columnHint{instant: zone != 0 && kind.String(kind.Pos+zone) != ""}
		case durationTag:
			kind := child(field, fieldType)
			h.columns[name] = columnHint{perSecond: [...]int64{1, 1e3, 1e6, 1e9}[kind.GetInt16Slot(durationUnit, unitsOfMs)]}
		}
	}
}

// addRangeIndex restores a named index that counts evenly, of which pandas stores only the start and the step.
func (t *Table) addRangeIndex(pandas pandasMetadata) {
	if len(pandas.Indexes) != 1 {
		return
	}
	var index struct {
		Name              string
		Start, Stop, Step int
	}
	if json.Unmarshal(pandas.Indexes[0], &index) != nil || index.Name == "" || slices.Contains(t.Header, index.Name) ||
		index.Step == 0 || (index.Stop-index.Start+index.Step-1)/index.Step != len(t.Rows) {
		return
	}
	t.Header, t.columnKinds = append(t.Header, index.Name), append(t.columnKinds, numberCell)
	for i := range t.Rows {
		t.Rows[i].Cells = append(t.Rows[i].Cells, strconv.Itoa(index.Start+i*index.Step))
	}
}
