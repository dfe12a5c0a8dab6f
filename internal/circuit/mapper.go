package circuit

import "slices"

// Limits on merging a gate into its readers.
const (
	maxReaders     = 8
	maxClauseWidth = 24
	maxGateClauses = 32
)

// mapper holds each gate's defining clauses, over wires, while gates are merged.
type mapper struct {
	clauses [][][]Wire // by node; nil for a leaf, or a gate that is gone or unused
	readers [][]int32  // by node; may name gates that no longer read it
	root    []bool
}

func newMapper(g *Graph, roots []Wire) *mapper {
	m := &mapper{make([][][]Wire, g.Len()), make([][]int32, g.Len()), make([]bool, g.Len())}
	for _, w := range roots {
		m.root[w.Node()] = true
	}
	for node := g.Len() - 1; node > 0; node-- {
		a, b, isGate := g.Inputs(node)
		if !isGate || !m.root[node] && m.readers[node] == nil {
			continue
		}
		w := Wire(2 * node)
		flat := []Wire{a, w.Not(), b, w.Not(), a.Not(), b.Not(), w}
		m.clauses[node] = [][]Wire{flat[0:2], flat[2:4], flat[4:7]}
		m.readers[a.Node()] = append(m.readers[a.Node()], int32(node))
		m.readers[b.Node()] = append(m.readers[b.Node()], int32(node))
	}
	return m
}

// eliminate merges the gates with one reader first, as those are the surest gain.
func (m *mapper) eliminate() {
	for _, most := range []int{1, maxReaders} {
		for node := range m.clauses {
			if m.clauses[node] != nil && !m.root[node] {
				m.merge(node, most)
			}
		}
	}
}

// merge resolves a gate away if it has few readers and the clauses do not grow.
func (m *mapper) merge(node, most int) {
	readers := slices.DeleteFunc(m.readers[node], func(r int32) bool { return m.clauses[r] == nil })
	slices.Sort(readers)
	readers = slices.Compact(readers)
	if m.readers[node] = readers; len(readers) > most {
		return
	}
	budget := len(m.clauses[node])
	for _, r := range readers {
		budget += len(m.clauses[r])
	}
	merged := make([][][]Wire, len(readers))
	for i, r := range readers {
		merged[i] = substitute(m.clauses[r], m.clauses[node], Wire(2*node))
		if budget -= len(merged[i]); merged[i] == nil || budget < 0 {
			return
		}
	}
	for i, r := range readers {
		m.clauses[r] = merged[i]
	}
	var inputs []int
	for _, c := range m.clauses[node] {
		for _, w := range c[:len(c)-1] {
			inputs = append(inputs, w.Node())
		}
	}
	slices.Sort(inputs)
	for _, input := range slices.Compact(inputs) {
		m.readers[input] = append(m.readers[input], readers...)
	}
	m.clauses[node] = nil
}

// substitute resolves the clauses of a reader with the definition of w. It
// returns nil if the result is too large. A gate's own wire, being the greatest,
// ends each of its clauses.
func substitute(reader, definition [][]Wire, w Wire) [][]Wire {
	var out [][]Wire
	for _, c := range reader {
		at := slices.IndexFunc(c, func(x Wire) bool { return x&^1 == w })
		if at < 0 {
			out = addUnlessSubsumed(out, c)
			continue
		}
		for _, d := range definition {
			if d[len(d)-1] != c[at].Not() {
				continue
			}
			if r := resolve(c, at, d[:len(d)-1]); len(r) > maxClauseWidth {
				return nil
			} else if r != nil {
				out = addUnlessSubsumed(out, r)
			}
		}
		if len(out) > maxGateClauses {
			return nil
		}
	}
	return out
}

// resolve merges rest into c in place of c[at]. It returns nil for a tautology.
func resolve(c []Wire, at int, rest []Wire) []Wire {
	out := make([]Wire, 0, len(c)+len(rest)-1)
	for i, x := range c {
		for len(rest) > 0 && rest[0]>>1 <= x>>1 {
			if rest[0] == x.Not() {
				return nil
			}
			if rest[0] != x {
				out = append(out, rest[0])
			}
			rest = rest[1:]
		}
		if i != at {
			out = append(out, x)
		}
	}
	return out
}

func addUnlessSubsumed(clauses [][]Wire, c []Wire) [][]Wire {
	if slices.ContainsFunc(clauses, func(d []Wire) bool { return Subset(d, c) }) {
		return clauses
	}
	return append(slices.DeleteFunc(clauses, func(d []Wire) bool { return Subset(c, d) }), c)
}

// Subset reports whether the sorted list b has every element of the sorted list a.
func Subset[T ~int32](a, b []T) bool {
	for len(a) > 0 && len(a) <= len(b) && a[0] >= b[0] {
		if a[0] == b[0] {
			a = a[1:]
		}
		b = b[1:]
	}
	return len(a) == 0
}
