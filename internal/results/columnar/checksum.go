package columnar

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

// CRC-32C guards against accidents, at no cost beside the reading. Its state is one number, so it can be taken back
// with the rows.
var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func sumText(sum uint32) string { return fmt.Sprintf("%08x", sum) }

// Checksum is that of the file so far, and after End of the whole.
func (w *Writer) Checksum() string { return sumText(w.file.sum) }

// Checksum reads a file, and gives what its writer's Checksum was unless it has changed.
func Checksum(path string) (string, error) {
	source, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer source.Close()
	sum := crc32.New(castagnoli)
	_, err = io.Copy(sum, source)
	return sumText(sum.Sum32()), err
}
