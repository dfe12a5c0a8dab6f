package ir

import "slices"

// shortenWork bounds the moves that are tried in shortening one witness.
const shortenWork = 200_000

// Shorten drops the moves of a witness that its violation can do without, and the
// moves that then cannot be taken. The result is not always a shortest.
func (m *Model) Shorten(w Witness, p *Property) Witness {
	c := m.NewCursor(w.Initial)
	needed, ok := c.violate(w.Moves, p)
	if !ok || p.Lasso != nil {
		return w
	}
	work := 0
	for before := len(needed) + 1; len(needed) < before; {
		before = len(needed)
		for at := len(needed) - 1; at >= 0 && work < shortenWork; at-- {
			if at >= len(needed) {
				continue
			}
			c.Jump(w.Initial)
			work += len(needed)
			if fewer, ok := c.violate(slices.Delete(slices.Clone(needed), at, at+1), p); ok {
				needed = fewer
			}
		}
	}
	return Witness{w.Initial, needed}
}
