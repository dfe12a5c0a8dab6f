package ir

import (
	"slices"

	"github.com/bmc/bmc/internal/term"
)

// accuser seeks values of the rigid variables for which a given run is bad. A saved
// run has none, or those that suited another property.
type accuser struct {
	*Cursor
	open map[term.Term]term.Term // each rigid cell's stand-in
	run  []position              // the last stays where it is
}

// Accuse gives the rigid variables of what Follow returned values for which it
// violates p, if there are any. Only a replay shows whether it does.
func (m *Model) Accuse(w Witness, stem int, p *Property, satisfy Satisfier) (accused Witness, changed bool) {
	a, pool := accuser{Cursor: m.NewCursor(w.Initial), open: map[term.Term]term.Term{}}, term.NewPool()
	for _, v := range m.Variables {
		for _, cell := range v.Rigid {
			a.open[cell] = pool.Like(cell)
		}
	}
	if len(a.open) == 0 || !slices.ContainsFunc(term.Support(p.terms()...), func(v term.Term) bool { _, ok := a.open[v]; return ok }) {
		return w, false
	}
	loop := 0
	for i, move := range w.Moves {
		if a.effective(move) {
			a.run = append(a.run, position{a.State, &w.Moves[i], a.Successor(m.Actions[move.Action])})
			a.Jump(a.run[len(a.run)-1].next)
		}
		if i < stem {
			loop = len(a.run)
		}
	}
	if p.Lasso == nil || loop == len(a.run) {
		a.run = append(a.run, position{state: a.State})
	}
	values := satisfy(a.violation(p, loop))
	w.Initial = slices.Clone(w.Initial)
	for i, c := range m.Cells {
		if n, ok := values[a.open[c.Term]]; ok {
			w.Initial[i] = n
		}
	}
	return w, values != nil
}

// at is a condition at one position, over the stand-ins alone.
func (a accuser) at(p position, condition term.Term) term.Term {
	if a.Jump(p.state); p.move != nil {
		a.Choose(*p.move)
		a.Prime(p.next)
	}
	return term.NewRewriter(func(v term.Term) term.Term {
		if standIn, ok := a.open[v]; ok {
			return standIn
		}
		return term.Const(a.Value(v))
	}).Apply(condition)
}

func (a accuser) violation(p *Property, loop int) term.Term {
	if p.Lasso != nil {
		return a.truth(p.Lasso, loop)[0]
	}
	bad := []term.Term{a.at(a.run[0], p.BadInitial)}
	for _, at := range a.run {
		if bad = append(bad, a.at(at, p.Bad)); at.move == nil {
			break
		}
		if bad = append(bad, a.at(at, p.BadPair)); p.BadStep != nil {
			bad = append(bad, a.at(at, p.BadStep[at.move.Action]))
		}
	}
	return term.Or(bad...)
}

// truth is the condition for f to hold at each position of the lasso.
func (a accuser) truth(f *Formula, loop int) []term.Term {
	join, unit := term.And, term.True
	if f.Is == AnyOf || f.Is == Eventually {
		join, unit = term.Or, term.False
	}
	out := slices.Repeat([]term.Term{unit}, len(a.run))
	for _, part := range f.Parts {
		for at, holds := range a.truth(part, loop) {
			out[at] = join(out[at], holds)
		}
	}
	switch f.Is {
	case IsAtom:
		for i, at := range a.run {
			out[i] = a.at(at, at.condition(f.Atom))
		}
	case Always, Eventually:
		later := join(out[loop:]...)
		for at := len(out) - 1; at >= 0; at-- {
			later = join(out[at], later)
			out[at] = later
		}
	}
	return out
}
