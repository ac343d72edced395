package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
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
	_, err := Parse("f", []byte(data), "Pipes", Options{})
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

func sampleParquet(t testing.TB) []byte {
	t.Helper()
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "utc", Type: &arrow.TimestampType{Unit: arrow.Microsecond, TimeZone: "Europe/Berlin"}},
		{Name: "naive", Type: &arrow.TimestampType{Unit: arrow.Millisecond}},
		{Name: "single", Type: arrow.PrimitiveTypes.Float32},
		{Name: "double", Type: arrow.PrimitiveTypes.Float64, Nullable: true},
		{Name: "id", Type: arrow.BinaryTypes.String},
	}, nil)
	source, err := array.TableFromJSON(memory.DefaultAllocator, schema, []string{`[
		{"utc": 1704067200000000, "naive": 1704067200000, "single": 0.1, "double": 1.234, "id": "007"},
		{"utc": 1704070800000000, "naive": 1704070800000, "single": 2, "double": null, "id": "NO"}]`})
	var data bytes.Buffer
	if err == nil {
		err = pqarrow.WriteTable(source, &data, 1, nil, pqarrow.DefaultWriterProps())
	}
	if err != nil {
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
		{2, []string{"2024-01-01T00:00:00Z", "2024-01-01 00:00:00", "0.1", "1.234", "007"}},
		{3, []string{"2024-01-01T01:00:00Z", "2024-01-01 01:00:00", "2", "", "NO"}},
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
