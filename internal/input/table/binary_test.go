package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"
	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
)

// pipesBook has the clean table away from the corner, under a title, with formats that hide what is stored.
func pipesBook(t testing.TB, edit func(*excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Pipes")
	format := func(cell, code string) error {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		return errors.Join(err, book.SetCellStyle("Pipes", cell, cell, style))
	}
	err = errors.Join(err,
		book.SetCellValue("Pipes", "A1", "Planned pipes"),
		book.SetSheetRow("Pipes", "B3", &[]any{"ID", "To", "Length (km)"}),
		book.SetSheetRow("Pipes", "B4", &[]any{7, "Liège", 1234.5}),
		book.SetSheetRow("Pipes", "B6", &[]any{"NO", " A, B ", "0,25"}),
		format("B4", "000"), format("D4", "#,##0"), edit(book))
	data, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func unedited(*excelize.File) error { return nil }

func TestWorkbookReadsLikeTheCleanFile(t *testing.T) {
	expectClean(t, pipesBook(t, unedited), "pipes", Options{})
	expectClean(t, pipesBook(t, unedited), "", Options{Decimal: ","})
}

func TestASheetOfNotesIsPassedOver(t *testing.T) {
	expectClean(t, pipesBook(t, func(book *excelize.File) error { return book.SetCellValue("Sheet1", "A1", "Read me") }), "", Options{})
}

func TestOnlyTextInAWorkbookHasThousandsMarks(t *testing.T) {
	got, err := contentOf(pipesBook(t, func(book *excelize.File) error {
		return errors.Join(book.SetSheetRow("Pipes", "B7", &[]any{"1.100", "text", "1.234"}), book.SetSheetRow("Pipes", "B8", &[]any{"n", "number", 1.234}))
	}), "", Options{})
	if err != nil || !cmp.Equal(got[3:], [][]string{{"1.100", "text", "1234"}, {"n", "number", "1.234"}}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWorkbookRefusals(t *testing.T) {
	_, err := contentOf(pipesBook(t, unedited), "Pipe", Options{})
	expectRefusal(t, err, `did you mean "Pipes"`)
	_, err = contentOf(pipesBook(t, func(book *excelize.File) error {
		return errors.Join(book.SetSheetRow("Sheet1", "A1", &[]any{"id", "x"}), book.SetSheetRow("Sheet1", "A2", &[]any{"a", 1}))
	}), "", Options{})
	expectRefusal(t, err, "name one")
	_, err = contentOf(clean, "Pipes", Options{})
	expectRefusal(t, err, "only an xlsx workbook has sheets")
}

func TestAFormulaWithoutAStoredResultIsRefused(t *testing.T) {
	data := pipesBook(t, func(book *excelize.File) error {
		return errors.Join(book.SetCellValue("Pipes", "E3", "Roughness (mm)"), book.SetCellFormula("Pipes", "E6", "1/10"))
	})
	parsed, err := Parse("f", []byte(data), "Pipes", Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = parsed.Number(1, 3)
	expectRefusal(t, err, "f:6", "E6", "formula")
}

func TestAWorkbookThatUnpacksTooFarIsRefused(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: maxUnpackedBytes + 1})
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	_, err = Parse("f", data.Bytes(), "", Options{})
	expectRefusal(t, err, "unpacked, the workbook is past the limit")
}

func TestASheetOfAnImpossibleShapeIsRefused(t *testing.T) {
	for _, sheet := range []string{strings.Repeat("<a>", 100), "<row>" + strings.Repeat("<c/>", maxColumns+1), "<a " + strings.Repeat("b='' ", 1<<18)} {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		err := archive.AddFS(fstest.MapFS{"xl/workbook.xml": {}, "xl/worksheets/sheet1.xml": {Data: []byte(sheet)}})
		if err := errors.Join(err, archive.Close()); err != nil {
			t.Fatal(err)
		}
		_, err = Parse("f", data.Bytes(), "", Options{})
		expectRefusal(t, err, "past the limit")
	}
}

// sampleParquet has a row group for each of its two rows.
func sampleParquet(t testing.TB) []byte {
	t.Helper()
	var fields schema.FieldList
	var values []any
	add := func(name string, logical schema.LogicalType, physical parquet.Type, length int, both any) {
		fields = append(fields, schema.MustPrimitive(schema.NewPrimitiveNodeLogical(name, parquet.Repetitions.Optional, logical, physical, length, -1)))
		values = append(values, both)
	}
	add("utc", schema.NewTimestampLogicalType(true, schema.TimeUnitMicros), parquet.Types.Int64, -1, []int64{1704067200e6, 1704070800e6})
	add("naive", schema.NewTimestampLogicalType(false, schema.TimeUnitMillis), parquet.Types.Int64, -1, []int64{1704067200e3, 1704070800e3})
	add("single", schema.NoLogicalType{}, parquet.Types.Float, -1, []float32{0.1, 2})
	add("double", schema.NoLogicalType{}, parquet.Types.Double, -1, []float64{1.234})
	add("id", schema.StringLogicalType{}, parquet.Types.ByteArray, -1, []parquet.ByteArray{[]byte("007"), []byte("NO")})
	add("day", schema.DateLogicalType{}, parquet.Types.Int32, -1, []int32{19723, 19724})
	add("clock", schema.NewTimeLogicalType(false, schema.TimeUnitMillis), parquet.Types.Int32, -1, []int32{0, 5400e3})
	add("unsigned", schema.NewIntLogicalType(32, false), parquet.Types.Int32, -1, []int32{-1, 1})
	add("cents", schema.NewDecimalLogicalType(4, 2), parquet.Types.FixedLenByteArray, 2, []parquet.FixedLenByteArray{{0x04, 0xD2}, {0xFF, 0xFB}})
	add("flag", schema.NoLogicalType{}, parquet.Types.Boolean, -1, []bool{true, false})

	var data bytes.Buffer
	writer := file.NewParquetWriter(&data, schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)))
	var err error
	for row := range 2 {
		group := writer.AppendRowGroup()
		for _, both := range values {
			column, columnErr := group.NextColumn()
			all, level := reflect.ValueOf(both), []int16{1}
			if row == all.Len() {
				level[0] = 0
			}
			written := reflect.ValueOf(column).MethodByName("WriteBatch").Call([]reflect.Value{
				all.Slice(row, row+int(level[0])), reflect.ValueOf(level), reflect.ValueOf([]int16(nil)),
			})
			writeErr, _ := written[1].Interface().(error)
			err = errors.Join(err, columnErr, writeErr)
		}
		err = errors.Join(err, group.Close())
	}
	if err = errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestParquet(t *testing.T) {
	parsed, err := Parse("f", sampleParquet(t), "", Options{Decimal: ","})
	if err != nil {
		t.Fatal(err)
	}
	want := []Row{
		{2, []string{"2024-01-01T00:00:00Z", "2024-01-01 00:00:00", "0.1", "1.234", "007", "2024-01-01", "00:00:00", "4294967295", "12.34", "true"}},
		{3, []string{"2024-01-01T01:00:00Z", "2024-01-01 01:00:00", "2", "", "NO", "2024-01-02", "01:30:00", "1", "-0.05", "false"}},
	}
	if diff := cmp.Diff(want, parsed.Rows); diff != "" {
		t.Error(diff)
	}
	if value, err := parsed.Number(0, 3); value != 1.234 {
		t.Errorf("got %v, %v", value, err)
	}
}

func TestDamageToAnyByteOfABinaryFileNeverCrashes(t *testing.T) {
	for _, whole := range [][]byte{sampleParquet(t), []byte(pipesBook(t, unedited))} {
		refused := 0
		for at := 4; at < len(whole); at += 1 + len(whole)/400 {
			damaged := bytes.Clone(whole)
			damaged[at] ^= 0xF5
			if _, err := Parse("f", damaged, "", Options{}); err != nil {
				refused++
				expectRefusal(t, err, "f")
			}
		}
		if refused == 0 {
			t.Errorf("no damage to %s was noticed", strings.ToValidUTF8(string(whole[:2]), ""))
		}
	}
}
