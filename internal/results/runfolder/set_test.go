package runfolder

import (
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestSetsAgreeWithBitMasks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	setOf := func(mask uint32) (set Set) {
		for _, k := range random.Perm(32) {
			if mask>>k&1 == 1 {
				set.Add(k)
			}
		}
		return set
	}
	for range 2000 {
		a, b := random.Uint32()|random.Uint32(), random.Uint32()&random.Uint32()
		for want, set := range map[uint32]Set{a | b: setOf(a).Union(setOf(b)), a &^ b: setOf(a).Minus(setOf(b)), b &^ a: setOf(b).Minus(setOf(a))} {
			var parsed Set
			if err := parsed.UnmarshalText([]byte(set.String())); err != nil {
				t.Fatal(err)
			}
			var listed uint32
			for k := range parsed.All() {
				listed |= 1 << k
			}
			k := random.IntN(32)
			if listed != want || set.Len() != bits.OnesCount32(want) || set.Has(k) != (want>>k&1 == 1) || set.String() != setOf(want).String() {
				t.Fatalf("%s is not %032b", set, want)
			}
		}
	}
}

func FuzzParseSet(f *testing.F) {
	for _, text := range []string{"7", "3, 7,10-20,8-9", "", "-1", "5-3", "1-2-3", "1--2", "2147483647", "2147483648", "1,,2"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		set, err := ParseSet(text)
		if err != nil {
			return
		}
		again, err := ParseSet(set.String())
		if err != nil || again.String() != set.String() || set.Minus(Range(0, LastScenario)).Len() > 0 {
			t.Fatalf("%q reads as %s, and that as %s (%v)", text, set, again, err)
		}
	})
}
