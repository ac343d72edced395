package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxTreeBytes limits the parts of a workbook that are held as trees, which take many times their size.
const maxTreeBytes = 4 << 20

// openArchive refuses a workbook that would take more memory or time than any real one, before the library sees it.
func (t *Table) openArchive(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, t.damaged(workbookKind, err)
	}
	unpacked, isWorkbook := uint64(0), false
	for _, part := range archive.File {
		isWorkbook = isWorkbook || strings.HasSuffix(part.Name, "workbook.xml")
		if unpacked += min(part.UncompressedSize64, maxUnpackedBytes+1); unpacked > maxUnpackedBytes {
			return nil, t.refuse(0, "unpacked, the workbook is past the limit of %d MiB; save the sheet as CSV", maxUnpackedBytes>>20)
		}
		if limit := partLimit(part.Name); part.UncompressedSize64 > limit {
			return nil, t.refuse(0, "the workbook's part %q is past the limit of %d MiB; save the sheet as CSV", part.Name, limit>>20)
		}
	}
	if !isWorkbook {
		return nil, t.refuse(0, "this is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	for _, part := range archive.File {
		if strings.HasSuffix(strings.ToLower(part.Name), ".xml") {
			if err := checkShape(part); err != nil {
				return nil, t.damaged(workbookKind, err)
			}
		}
	}
	return archive, nil
}

func partLimit(name string) uint64 {
	switch name = strings.ToLower(name); {
	case strings.HasPrefix(name, "xl/worksheets/sheet"), strings.HasPrefix(name, "xl/media/"), strings.HasPrefix(name, "xl/pivotcache/"):
		return maxUnpackedBytes
	case name == "xl/sharedstrings.xml", name == "xl/calcchain.xml":
		return 8 * maxTreeBytes
	}
	return maxTreeBytes
}

func checkShape(part *zip.File) error {
	const maxDepth = 64
	depth, cells := 0, 0
	return eachTag(part, func(tag xmlTag) error {
		if tag.closing {
			depth--
		} else if !bytes.HasSuffix(tag.attributes, []byte("/>")) {
			depth++
		}
		if tag.is("row") {
			cells = 0
		} else if tag.is("c") {
			cells++
		}
		if depth > maxDepth || cells > maxColumns && strings.Contains(part.Name, "worksheets/") {
			return errors.New("its nesting or a row's width is past the limit")
		}
		return nil
	})
}

// xmlTag is valid until the next one is read. Its name has no namespace.
type xmlTag struct {
	textBefore, name, attributes []byte
	closing                      bool
}

func (t xmlTag) is(name string) bool     { return !t.closing && string(t.name) == name }
func (t xmlTag) closes(name string) bool { return t.closing && string(t.name) == name }

func (t xmlTag) attribute(name string) string {
	for rest := t.attributes; ; {
		key, after, found := bytes.Cut(rest, []byte("="))
		if after = bytes.TrimSpace(after); !found || len(after) == 0 {
			return ""
		}
		var value []byte
		if value, rest, _ = bytes.Cut(after[1:], after[:1]); string(bytes.TrimSpace(key)) == name {
			return string(value)
		}
	}
}

// eachTag skims XML tag by tag, many times faster than parsing it.
func eachTag(part *zip.File, visit func(xmlTag) error) error {
	const maxTagBytes = 1 << 20
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	pieces := bufio.NewReaderSize(content, int(min(part.UncompressedSize64+1, maxTagBytes)))
	for {
		piece, err := pieces.ReadSlice('>')
		if errors.Is(err, io.EOF) {
			return nil
		} else if errors.Is(err, bufio.ErrBufferFull) {
			return errors.New("a tag or a text is past the limit of 1 MiB")
		} else if err != nil {
			return err
		}
		text, inside, isTag := bytes.Cut(piece, []byte("<"))
		if !isTag || inside[0] == '?' || inside[0] == '!' {
			continue
		}
		inside, closing := bytes.CutPrefix(inside, []byte("/"))
		end := bytes.IndexAny(inside, " \t\r\n/>")
		if err := visit(xmlTag{text, inside[bytes.IndexByte(inside[:end], ':')+1 : end], inside[end:], closing}); err != nil {
			return err
		}
	}
}
