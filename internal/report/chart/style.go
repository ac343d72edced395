package chart

import (
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Fonts lists typefaces with the widths that text is laid out for.
const Fonts = "Liberation Sans,Arial,Helvetica,sans-serif"

// The colours of Okabe and Ito, which colour-blind readers can tell apart, and three neutrals.
var (
	Blue       = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	Orange     = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	Green      = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	Purple     = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	Sky        = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	Yellow     = color.NRGBA{0xf0, 0xe4, 0x42, 0xff}
	Vermillion = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	Ink        = color.NRGBA{0x1b, 0x27, 0x33, 0xff}
	Slate      = color.NRGBA{0x55, 0x62, 0x70, 0xff}
	Grey       = color.NRGBA{0xb4, 0xbd, 0xc7, 0xff}
)

// Lines has the colours for series that are drawn as lines, and Areas for those that are filled. Neither has
// Vermillion, which is kept for trouble.
var (
	Lines = []color.NRGBA{Blue, Orange, Green, Purple, Sky, Slate}
	Areas = []color.NRGBA{Blue, Sky, Green, Yellow, Purple, Slate, Grey}
)

// Dash is the pattern of a line, which tells lines apart where they coincide and in grey print.
type Dash int

// Solid and Dashed are the first of as many patterns as there are Lines.
const (
	Solid Dash = iota
	Dashed
)

var dashes = [][]vg.Length{nil, {6, 3}, {2, 2}, {8, 3, 2, 3}, {11, 4}, {4, 5}}

// Faint is a colour that lets what is behind it show.
func Faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

func textStyle(size vg.Length, colour color.Color) text.Style {
	return text.Style{Color: colour, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// TextWidth is the room that a text takes at a size.
func TextWidth(s string, size float64) float64 {
	width := float64(textStyle(vg.Length(size), Ink).Width(s))
	for _, r := range s {
		if r >= firstWide {
			width += size / 3
		}
	}
	return width
}

// The typeface lacks the characters from firstWide on, and browsers draw them wider than it allows for.
const firstWide = 0x2e80

// Printable replaces the characters that XML forbids or that would move the text around them.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == 0xfffe, r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Fit makes a name printable and no wider than a width. It keeps both ends, where ids tend to differ.
func Fit(name string, size, width float64) string {
	name = Printable(name)
	letters := []rune(name)
	for keep := min(len(letters)-1, int(width)); keep > 1 && TextWidth(name, size) > width; keep-- {
		tail := keep * 2 / 5
		name = string(letters[:keep-tail]) + "…" + string(letters[len(letters)-tail:])
	}
	return name
}
