package table

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

var markupStart = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|head|meta|body|table|div)\b`)

// readHTML reads the first table of a page, which is what some portals' "xls" downloads are.
func (t *Table) readHTML(text string) error {
	t.format = "HTML in " + t.format
	g, tokens := grid{table: t}, html.NewTokenizer(strings.NewReader(text))
	var cell strings.Builder
	row, line, span := Row{}, 1, 0
	for done := false; !done; {
		kind := tokens.Next()
		line += strings.Count(string(tokens.Raw()), "\n")
		token := tokens.Token()
		if kind == html.TextToken && span > 0 {
			cell.WriteString(token.Data)
		}
		if kind == html.TextToken || kind == html.CommentToken {
			continue
		}
		done = kind == html.ErrorToken || kind == html.EndTagToken && token.Data == "table"
		isCell, endsRow := token.Data == "td" || token.Data == "th", done || token.Data == "tr"
		if span > 0 && (isCell || endsRow) {
			row.Cells = append(append(row.Cells, strings.Join(strings.Fields(cell.String()), " ")), make([]string, span-1)...)
			cell.Reset()
			span = 0
		}
		if endsRow || len(row.Cells) > maxColumns {
			if err := g.add(row); err != nil {
				return err
			}
			row = Row{Line: line}
		}
		if isCell && kind != html.EndTagToken {
			span = columnSpan(token)
		}
	}
	if len(g.rows) == 0 {
		return t.refuse(0, "this is a web page or XML, and holds no table; download the data as CSV or xlsx")
	}
	return g.finish()
}

func columnSpan(cell html.Token) int {
	for _, attribute := range cell.Attr {
		if span, err := strconv.Atoi(attribute.Val); attribute.Key == "colspan" && err == nil {
			return min(max(span, 1), maxColumns)
		}
	}
	return 1
}
