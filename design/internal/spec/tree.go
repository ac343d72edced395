package spec

import (
	"cmp"

	"h2flow/internal/input/schema"
)

// treeNode is a node's place in the tree, with what the file says of it. Records that it lacks are nil.
type treeNode struct {
	id                    string
	parent                int
	inlet, node, delivery *schema.Record
}

// buildTree orders the nodes depth first from the source, whichever way the pipes were written.
func buildTree(r *schema.Reader, file *schema.Record) []treeNode {
	touching := map[string][]*schema.Record{}
	var names []string
	for _, pipe := range file.List("pipes") {
		for _, end := range []string{pipe.Text("from"), pipe.Text("to")} {
			if touching[end] == nil {
				names = append(names, end)
			}
			touching[end] = append(touching[end], pipe)
		}
	}
	known := func(record *schema.Record, stem string) bool {
		id := record.Text(stem)
		if touching[id] == nil {
			r.Refuse(record.Place(stem), "%s: no pipe touches the node %q%s", record.Label(), id, r.Suggest(id, names))
		}
		return touching[id] != nil
	}
	if !known(file.Group("source"), "node") {
		return nil
	}

	var tree []treeNode
	index, walked := map[string]int{}, map[*schema.Record]bool{}
	var visit func(treeNode)
	visit = func(b treeNode) {
		index[b.id], tree = len(tree), append(tree, b)
		for _, pipe := range touching[b.id] {
			if walked[pipe] {
				continue
			}
			walked[pipe] = true
			far := pipe.Text("to")
			if far == b.id {
				far = pipe.Text("from")
			}
			if _, reached := index[far]; reached {
				r.Refuse(pipe.Place("to"), "%s closes a loop at %q; the pipes must form a tree, so take one of the loop's out", pipe.Label(), far)
				continue
			}
			visit(treeNode{id: far, parent: index[b.id], inlet: pipe})
		}
	}
	visit(treeNode{id: file.Group("source").Text("node"), parent: -1})

	ids := map[string]bool{}
	for _, pipe := range file.List("pipes") {
		if !walked[pipe] {
			r.Refuse(pipe.Place("from"), "%s is not connected to the source %q; check the names of its ends", pipe.Label(), tree[0].id)
		}
		if ids[idOf(pipe)] {
			r.Refuse(pipe.Place("id"), "two pipes have the id %q; give each its own", idOf(pipe))
		}
		ids[idOf(pipe)] = true
	}
	attach := func(section, stem string, slot func(*treeNode) **schema.Record) {
		for _, record := range file.List(section) {
			if i, reached := index[record.Text(stem)]; known(record, stem) && reached {
				if *slot(&tree[i]) != nil {
					r.Refuse(record.Place(stem), "%s names %q twice; keep one", section, tree[i].id)
				}
				*slot(&tree[i]) = record
			}
		}
	}
	attach("nodes", "id", func(b *treeNode) **schema.Record { return &b.node })
	attach("deliveries", "node", func(b *treeNode) **schema.Record { return &b.delivery })
	if file.Has("storage") {
		known(file.Group("storage"), "node")
	}
	return tree
}

func idOf(pipe *schema.Record) string {
	return cmp.Or(pipe.Text("id"), pipeID(pipe.Text("from"), pipe.Text("to")))
}
