package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"h2flow/internal/input/diag"
)

const clean = "id,to,length_km\n007,Liège,1234.5\nNO,\"A, B\",0.25\n"

// content is a table as a case sees it: keys, texts, and the last column as numbers.
func content(t *Table) ([][]string, error) {
	var keys []string
	for _, heading := range t.Header {
		keys = append(keys, Key(heading))
	}
	all := [][]string{keys}
	last := len(keys) - 1
	for i, row := range t.Rows {
		value, err := t.Number(i, last)
		if err != nil {
			return nil, err
		}
		all = append(all, append(row.Cells[:last:last], fmt.Sprint(value)))
	}
	return all, nil
}

func contentOf(data, sheet string, options Options) ([][]string, error) {
	parsed, err := Parse("f", []byte(data), sheet, options)
	if err != nil {
		return nil, err
	}
	return content(parsed)
}

func expectClean(t *testing.T, data, sheet string, options Options) {
	t.Helper()
	got, err := contentOf(data, sheet, options)
	want := [][]string{{"id", "to", "length_km"}, {"007", "Liège", "1234.5"}, {"NO", "A, B", "0.25"}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func expectRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !diag.Is(err) || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want a refusal with %q", err, part)
		}
	}
}

func encode(codec encoding.Encoding, text string) string {
	encoded, _ := codec.NewEncoder().String(text)
	return encoded
}

var savedForms = map[string]string{
	"clean":                    clean,
	"byte-order mark":          "\uFEFF" + clean,
	"UTF-16":                   encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
	"UTF-16, big end":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
	"UTF-16, unmarked":         encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
	"UTF-32":                   encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
	"Windows-1252":             encode(charmap.Windows1252, clean),
	"decomposed accents":       strings.ReplaceAll(clean, "è", "e\u0300"),
	"CRLF":                     strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":                       strings.ReplaceAll(clean, "\n", "\r"),
	"no last line end":         strings.TrimSpace(clean),
	"semicolons":               "id;to;length_km\n007;Liège;1.234,5\nNO;A, B;0,25\n",
	"tabs":                     "id\tto\tlength_km\n007\tLiège\t1 234,5\nNO\tA, B\t0,25\n",
	"bars":                     "id|to|length_km\n007|Liège|1'234.5\nNO|A, B|.25\n",
	"separator line":           "sep=;\nid;to;length_km\n007;Liège;1234.5\nNO;A, B;2.5E-01\n",
	"quoted decimal commas":    "id,to,length_km\n007,Liège,\"1234,5\"\nNO,\"A, B\",\"0,25\"\n",
	"thousands":                "id,to,length_km\n007,Liège,\"1,234.50\"\nNO,\"A, B\",0.250\n",
	"stray spaces":             " ID , To ,\u00a0Length (km) \n 007 , Liège, 1234.5 \nNO , \"A, B\" , 0.25\n",
	"empty rows and columns":   "\n,,,,\n,id,to,length_km,\n,,,,\n,007,Liège,1234.5,\n\n,NO,\"A, B\",0.25,\n,,,,\n",
	"titles":                   "Pipes, planned, 2030\nDate:;01.03.2024\n\nid;to;length_km\n007;Liège;1234,5\nNO;A, B;0,25\n",
	"padded title":             "Pipes,,\n" + clean,
	"comments":                 "# a \"quote, b, c\nid,to,length_km\n007,Liège,1234.5\n#old\n# x,y,1\nNO,\"A, B\",0.25\n",
	"header as a comment":      "# " + clean,
	"units row":                "id,to,length\n,,km\n007,Liège,1234.5\nNO,\"A, B\",0.25\n",
	"units row in brackets":    "id,to,length_km\n[-],[-],[km]\n007,Liège,1234.5\nNO,\"A, B\",0.25\n",
	"ids kept from Excel":      strings.Replace(clean, "007", `="007"`, 1),
	"units in cells":           "id;to;length_km\n007;Liège;1.234,5 km\nNO;A, B;0,25km\n",
	"joined files":             "id,to,length_km\n007,Liège,1234.5\nid,to,length_km\nNO,\"A, B\",0.25\n",
	"saved as a single column": "\"id,to,length_km\"\n\"007,Liège,1234.5\"\n\"NO,\"\"A, B\"\",0.25\"\n",
}

func TestSavedFormsReadLikeTheCleanFile(t *testing.T) {
	for name, data := range savedForms {
		t.Run(name, func(t *testing.T) { expectClean(t, data, "", Options{}) })
	}
	expectClean(t, encode(charmap.Macintosh, clean), "", Options{Encoding: "macintosh"})
}

func TestLinesAreThoseOfTheFile(t *testing.T) {
	parsed, err := Parse("f", []byte("Title\r\n\r\nid;note;x\r\na;\"two\r\nlines\";1,5\r\n\r\n#1;;2\r\n"), "", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]Row{{4, []string{"a", "two\nlines", "1,5"}}, {7, []string{"#1", "", "2"}}}, parsed.Rows); diff != "" {
		t.Error(diff)
	}
	if got, want := parsed.Describe(), "UTF-8, separated by semicolons, decimal comma, header on line 3, 2 rows"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIdsThatLookLikeUnitsAreData(t *testing.T) {
	parsed, err := Parse("f", []byte("id,from,to\nm,in,t\n"), "", Options{})
	if err != nil || len(parsed.Rows) != 1 {
		t.Errorf("got %v, %v", parsed, err)
	}
}

func TestAMarkIsSettledByTheFileOrRefused(t *testing.T) {
	for _, c := range []struct{ data, decimal, want string }{
		{"id;x\na;1.234\n", "", ""},
		{"id;x\na;1,234\n", "", ""},
		{"id,x\na,\"1,234\"\n", "", ""},
		{"id;x\n1.1;1.234\n", "", ""},
		{"id;a;b;x\nk;1.5;1,5;1.234\n", "", ""},
		{"id,x\na,1.234\n", "", "1.234"},
		{"id;x\na;1.234\n", ".", "1.234"},
		{"id;x\na;1.234\n", ",", "1234"},
		{"id;x\na;1.234\nb;0,5\n", "", "1234"},
		{"id;x\na;1,234\nb;1,234,567\n", "", "1234"},
		{"id;y;x\na;0.5;1.234\n", "", "1.234"},
		{"id,y,x\na,\"0,5\",1.234\n", "", "1234"},
	} {
		got, err := contentOf(c.data, "", Options{Decimal: c.decimal})
		if c.want == "" {
			expectRefusal(t, err, "f:2", "1.234 or 1234", "`decimal`")
		} else if err != nil || got[1][len(got[1])-1] != c.want {
			t.Errorf("%q: got %v, %v; want %s", c.data, got, err, c.want)
		}
	}
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "+1.5": 1.5, "-0,5": -0.5, "−3": -3, "1e3": 1000, "1,5E-3": 0.0015, "1.234": 1.234, "0,123": 0.123, "1234,567": 1234.567,
		"1.234.567": 1234567, "1\u202f234,5": 1234.5, "12,34,567.5": 1234567.5, "1_000": 1000, "€ 12,50": 12.5, "-$4.10": -4.1,
		"12.5 EUR": 12.5, "(7.5)": -7.5, "80 %": 0.8, "5.": 5, "3.25-": -3.25, "１２．５": 12.5,
	} {
		if got, err := ParseNumber(text, ""); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "NaN", "inf", "0x10", "1e999", "1.2.3", "1 2", "12 km", "--1", "1e", "1,23.4", "01.02.2024"} {
		if got, err := ParseNumber(text, ""); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
	if _, err := ParseNumber("1,234", ""); !errors.Is(err, ErrAmbiguous) {
		t.Errorf("1,234: got %v", err)
	}
}

func TestKey(t *testing.T) {
	for heading, want := range map[string]string{
		"Length (km)": "length_km", " P-Min [bar(g)] ": "p_min_barg", "Flow (Nm³/h)": "flow_nm3_h", "Price (€/kg)": "price_per_kg",
		"price [EUR / MWh]": "price_per_mwh", "Start cost (EUR)": "start_cost", "Temperature (°C)": "temperature_c",
		"Efficiency %": "efficiency_pct", "Loss (1/day)": "loss_per_day", "Roughness (µm)": "roughness_um", "Europe": "europe",
	} {
		if got := Key(heading); got != want {
			t.Errorf("%q: got %q, want %q", heading, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"":                                 "f: the table is empty",
		"id,x\na,1\nb,1,5\n":               "f:3: this row has 3 cells",
		"id,x\na,1\n\"b,2\nc,3\n":          "f:3: a quotation mark",
		"id,x_km\na,8 m\n":                 `"8 m" is not a number`,
		"id,x\na,twelve\n":                 `f:2: column "x": "twelve" is not a number`,
		"id,x\na\x00b,1\n":                 "f:2: this is not a text file",
		"\uFEFFid,x\nLi\xe8ge,1\n":         "f:2: the text is not UTF-8",
		"id,x\nLiège,1\nKöln\xa0,2\n":      "f:3: the text is not UTF-8",
		"\xD0\xCF\x11\xE0":                 "save it as .xlsx",
		"\x1F\x8B":                         "unpack it",
		"PK\x03\x04cut":                    "cannot be read as an xlsx",
		"PAR1cut":                          "cannot be read as Parquet",
		strings.Repeat("a,", maxColumns+9): "limit of 16384 columns",
		"id,x" + strings.Repeat(",c", 9_999) + strings.Repeat("\na,1", 1_001): "limit of 10000000 cells",
	} {
		_, err := contentOf(data, "", Options{})
		expectRefusal(t, err, want)
	}
	_, err := contentOf(clean, "", Options{Encoding: "klingon"})
	expectRefusal(t, err, "unknown encoding")
	_, err = contentOf(clean, "", Options{Decimal: ","})
	expectRefusal(t, err, "f:2", "decimal comma")
}

func TestReadFileRefusesWhatIsTooLargeOrAbsent(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.csv")
	_, err := ReadFile(path)
	expectRefusal(t, err, "no such file")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxFileBytes+1)); err != nil {
		t.Fatal(err)
	}
	_, err = ReadFile(path)
	expectRefusal(t, err, "limit of 64 MiB")
}

func TestSplitSheet(t *testing.T) {
	for reference, want := range map[string][2]string{
		"grid.XLSX#Pipes #2": {"grid.XLSX", "Pipes #2"}, "run#1/pipes.csv": {"run#1/pipes.csv", ""}, "a#b.xlsx": {"a#b.xlsx", ""},
	} {
		if path, sheet := SplitSheet(reference); [2]string{path, sheet} != want {
			t.Errorf("%q: got %q and %q", reference, path, sheet)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range savedForms {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		parsed, err := Parse("f", []byte(data), "", Options{})
		if err != nil {
			expectRefusal(t, err, "f")
			return
		}
		for i, row := range parsed.Rows {
			if len(row.Cells) != len(parsed.Header) {
				t.Fatalf("row %d has %d cells under %d headings", i, len(row.Cells), len(parsed.Header))
			}
			for column := range row.Cells {
				if value, err := parsed.Number(i, column); err == nil && value-value != 0 {
					t.Fatalf("%q was read as %v", row.Cells[column], value)
				}
			}
		}
	})
}

// The scanner must read whatever encoding/csv writes.
func FuzzScanner(f *testing.F) {
	f.Add("a\"b", "c,\nd")
	f.Fuzz(func(t *testing.T, first, second string) {
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll([][]string{{"x", first, second}}); err != nil {
			t.Fatal(err)
		}
		s := newScanner(text.String(), ',')
		s.next()
		if diff := cmp.Diff([]string{"x", trim(first), trim(second)}, s.row.Cells); diff != "" || s.next() {
			t.Error(diff)
		}
	})
}
