package table

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"h2flow/internal/input/diag"
)

// ReadFile reads a user's file of at most MaxFileBytes.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer func() { _ = file.Close() }()

	tooLarge := diag.At(path, 0, "the file is past the limit of %d MiB; split it, or store a series as Parquet",
		MaxFileBytes>>20)
	var content bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.Size() > MaxFileBytes {
			return nil, tooLarge
		}
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	// A pipe has no size to go by.
	if _, err := content.ReadFrom(io.LimitReader(file, MaxFileBytes+1)); err != nil {
		return nil, unreadable(path, err)
	}
	if content.Len() > MaxFileBytes {
		return nil, tooLarge
	}
	return content.Bytes(), nil
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return diag.At(path, 0, "no such file")
	}
	var cause *fs.PathError
	if errors.As(err, &cause) {
		err = cause.Err
	}
	return diag.At(path, 0, "cannot be read: %v", err)
}

type charset struct {
	name  string
	codec encoding.Encoding
}

var (
	utf8Set    = charset{"UTF-8", nil}
	utf16LESet = charset{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16BESet = charset{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}

	// The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
	byteOrderMarks = []struct {
		mark string
		charset
	}{
		{"\xEF\xBB\xBF", charset{"UTF-8 with a byte-order mark", nil}},
		{"\xFF\xFE\x00\x00", charset{"UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}},
		{"\x00\x00\xFE\xFF", charset{"UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}},
		{"\xFF\xFE", utf16LESet},
		{"\xFE\xFF", utf16BESet},
	}
)

// Decode turns a text file into UTF-8 with \n line ends, and names the encoding it had. Unless one is stated,
// what is neither Unicode nor marked is taken for Windows-1252.
func Decode(file string, data []byte, stated string) (text, name string, err error) {
	set, err := findCharset(data, stated)
	if err != nil {
		return "", "", diag.At(file, 0, "unknown encoding %q; use a name such as utf-8, windows-1250 or shift_jis", stated)
	}
	if set.codec != nil {
		if data, err = set.codec.NewDecoder().Bytes(data); err != nil {
			return "", "", diag.At(file, 0, "the text is not %s; set `encoding` to the one it was saved in", set.name)
		}
	}
	text = strings.TrimRight(strings.TrimLeft(string(data), "\uFEFF"), "\x1A\x00")
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	for i, r := range text {
		if r == 0 {
			return "", "", diag.At(file, lineAt(text, i), "this is not a text file: it holds a zero byte")
		}
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			return "", "", diag.At(file, lineAt(text, i),
				"the text is not UTF-8 throughout; save it as UTF-8, or set `encoding` to the one it was saved in")
		}
	}
	return text, set.name, nil
}

// mostlyUTF8 spots a file with a few stray bytes, whose other accents Windows-1252 would garble.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
	}
	return balance >= 0
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

func findCharset(data []byte, stated string) (charset, error) {
	for _, known := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(known.mark)) {
			return known.charset, nil
		}
	}
	if stated != "" {
		codec, err := htmlindex.Get(strings.Replace(strings.ToLower(stated), "latin-", "latin", 1))
		if codec == unicode.UTF8 {
			return utf8Set, nil
		}
		return charset{stated, codec}, err
	}
	// Unmarked UTF-16 shows in the zero half of its Latin characters.
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4:
		return utf16LESet, nil
	case zeros[0] > len(head)/4:
		return utf16BESet, nil
	case utf8.Valid(data) || mostlyUTF8(data):
		return utf8Set, nil
	}
	return charset{"Windows-1252", charmap.Windows1252}, nil
}
