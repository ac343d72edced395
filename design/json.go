package design

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
)

const indent = "  "

// WriteJSON writes the result as `h2flow design --json` prints it. States and draws go out one by one, since the
// text of a large sample would take more memory than solving it does.
func (r *Result) WriteJSON(to io.Writer) error {
	out, designs := bufio.NewWriter(to), r.Designs()
	var lists []func(prefix string) error // in the order of the text
	for i := range designs {
		d := &designs[i]
		states, draws := d.States, d.draws()
		d.States, lists = []State{}, append(lists, func(prefix string) error { return writeItems(out, prefix, states) })
		if d.MonteCarlo != nil {
			d.MonteCarlo = new(*d.MonteCarlo)
			d.MonteCarlo.Draws, lists = []Draw{}, append(lists, func(prefix string) error { return writeItems(out, prefix, draws) })
		}
	}
	outline := *r
	outline.Design, outline.Others = designs[0], designs[1:]
	text, err := json.MarshalIndent(outline, "", indent)
	for line := range bytes.Lines(append(text, '\n')) {
		key, rest, found := bytes.Cut(line, []byte(": []"))
		name := bytes.TrimLeft(key, " ")
		if found && slices.Contains([]string{`"states"`, `"draws"`}, string(name)) {
			_, _ = out.Write(append(slices.Clip(key), ": ["...)) // out keeps its first error for Flush
			err, lists = errors.Join(err, lists[0](string(key[:len(key)-len(name)]))), lists[1:]
			line = append([]byte("]"), rest...)
		}
		_, _ = out.Write(line)
	}
	return errors.Join(err, out.Flush())
}

// writeItems writes what stands between the brackets of a list whose key follows a prefix.
func writeItems[T any](out *bufio.Writer, prefix string, items []T) error {
	for i := range items {
		text, err := json.MarshalIndent(&items[i], prefix+indent, indent)
		if err != nil {
			return err
		}
		end := ","
		if i == len(items)-1 {
			end = "\n" + prefix
		}
		_, _ = out.WriteString("\n" + prefix + indent + string(text) + end)
	}
	return nil
}
