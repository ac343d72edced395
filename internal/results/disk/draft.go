package disk

import (
	"io"
	"os"
)

// Draft is a file that is being written where no reader looks. It is created at its first write.
type Draft struct {
	disk Disk
	path string
	file *os.File
}

// NewDraft names a draft.
func (d Disk) NewDraft(path string) *Draft { return &Draft{disk: d, path: path} }

// Path is where the draft is.
func (d *Draft) Path() string { return d.path }

func (d *Draft) open() (err error) {
	if d.file == nil {
		d.file, err = os.Create(d.path)
	}
	return err
}

func (d *Draft) Write(content []byte) (n int, err error) {
	err = d.disk.do(Change{Operation: "write", Path: d.path}, func() (err error) {
		if err = d.open(); err == nil {
			n, err = d.file.Write(content)
		}
		return err
	})
	return n, err
}

// Truncate takes back everything after the first size bytes.
func (d *Draft) Truncate(size int64) error {
	if err := d.open(); err != nil {
		return err
	}
	if err := d.file.Truncate(size); err != nil {
		return err
	}
	_, err := d.file.Seek(size, io.SeekStart)
	return err
}

// Seal ends the writing and waits until the content is on the disk.
func (d *Draft) Seal() error {
	return d.disk.do(Change{Operation: "sync", Path: d.path}, func() error {
		if err := d.open(); err != nil {
			return err
		}
		if err := sync(d.file); err != nil {
			return err
		}
		return d.file.Close()
	})
}

// Discard removes the draft, unless it has been moved into place.
func (d *Draft) Discard() {
	if d.file != nil {
		_ = d.file.Close() // already closed if sealed
		_ = os.Remove(d.path)
	}
}
