package columnar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"h2flow/internal/results/disk"
)

type row struct {
	number      float64
	small, long int
	when        time.Time
	flag        bool
	text, id    string
}

func readRows(t *testing.T, path string) (rows []row) {
	t.Helper()
	err := Scan(path, nil, func(b *Batch) error {
		numbers, smalls, longs, times := b.Floats("number"), b.Ints("small"), b.Ints("long"), b.Times("when")
		flags, texts, ids := b.Bools("flag"), b.Texts("text"), b.Texts("id")
		for i := range b.Len {
			rows = append(rows, row{numbers[i], smalls[i], longs[i], times[i], flags[i], texts[i], ids[i]})
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// Arrow's own reader must give back exactly the rows that were kept, wherever the row groups happen to end.
func TestKeptRowsReadBack(t *testing.T) {
	for seed := range uint64(36) {
		random := rand.New(rand.NewPCG(seed, 1))
		ids := make([]string, []int{1, 2, 7, 256, 257, 300}[seed%6])
		for i := range ids {
			ids[i] = fmt.Sprint("é", i/int(1+seed%2))
		}
		number, small, long, when := Floats("number", nil), Ints("small", nil), Longs("long"), Times("when")
		flag, text := Bools("flag", nil), Texts("text", nil)
		w := NewWriter(number, small, long, when, flag, text, Cycle("id", ids))
		w.groupRows = 1 + random.IntN(2000)
		draft := disk.Disk{}.NewDraft(filepath.Join(t.TempDir(), "file"))
		w.Begin(draft)

		var kept, pending []row
		check := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatal(err)
			}
		}
		for range random.IntN(60) {
			instant := time.UnixMicro(random.Int64N(1<<52) - 1<<51).UTC()
			for _, id := range ids {
				r := row{
					random.NormFloat64(), random.IntN(2) - 1, int(random.Int64()) >> random.IntN(64), instant,
					random.IntN(2) == 0, strings.Repeat("x", random.IntN(1+int(seed)*6)), id,
				}
				number.Add(r.number)
				small.Add(int64(r.small))
				long.Add(int64(r.long))
				flag.Add(r.flag)
				text.Add(r.text)
				pending = append(pending, r)
			}
			when.Repeat(instant.UnixMicro(), len(ids))
			check(w.Added(len(ids)))
			switch random.IntN(6) {
			case 0:
				pending = nil
				check(w.Undo())
			case 1, 2:
				kept, pending = append(kept, pending...), nil
				check(w.Keep())
			}
		}
		if w.Empty() != (len(kept) == 0) {
			t.Errorf("seed %d: Empty is %v with %d rows", seed, w.Empty(), len(kept))
		}
		check(w.End("note"))
		check(draft.Seal())
		if sum, err := Checksum(draft.Path()); sum != w.Checksum() {
			t.Errorf("seed %d: the checksum is %s (%v), and the writer's %s", seed, sum, err, w.Checksum())
		}
		if got := readRows(t, draft.Path()); !slices.Equal(got, kept) {
			t.Fatalf("seed %d: read %d rows that differ from the %d kept", seed, len(got), len(kept))
		}
	}
}

func TestWriteFileKeepsEveryBit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "file.parquet")
	numbers := []float64{math.Copysign(0, -1), math.Inf(-1), math.NaN(), math.SmallestNonzeroFloat64}
	if err := WriteFile(path, Floats("x", numbers), Texts("name", []string{"", "a\xffb", "a", "a"})); err != nil {
		t.Fatal(err)
	}
	rows := 0
	err := Scan(path, nil, func(b *Batch) error {
		rows += b.Len
		if !slices.EqualFunc(b.Floats("x"), numbers, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
			t.Errorf("numbers read back as %v", b.Floats("x"))
		}
		if got := b.Texts("name"); !slices.Equal(got, []string{"", "a\uFFFDb", "a", "a"}) {
			t.Errorf("texts read back as %q", got)
		}
		return nil
	})
	if err != nil || rows != len(numbers) {
		t.Fatalf("read %d rows, error %v", rows, err)
	}
	if err := WriteFile(path, Floats("x", numbers), Ints("k", []int{1})); err == nil {
		t.Error("columns of unequal length were written")
	}
}

func TestDamageIsAnErrorThatNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.parquet")
	if err := WriteFile(path, Floats("x", make([]float64, 1000))); err != nil {
		t.Fatal(err)
	}
	sound, _ := os.ReadFile(path)
	scan := func(column string) error {
		return Scan(path, nil, func(b *Batch) error { b.Floats(column); return nil })
	}
	if err := scan("y"); err == nil || !strings.Contains(err.Error(), "no column y") {
		t.Errorf("an absent column gives %v", err)
	}
	scrambled := slices.Clone(sound)
	for i := 30; i < 60; i++ {
		scrambled[i] = 0xff
	}
	for name, content := range map[string][]byte{"empty": nil, "cut": sound[:len(sound)/2], "scrambled": scrambled} {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		if err := scan("x"); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: %v", name, err)
		}
		if whole, err := Whole(path); err != nil || whole != (name == "scrambled") {
			t.Errorf("%s: Whole is %v, %v", name, whole, err)
		}
	}
}
