package casper

import (
	"fmt"

	. "github.com/bmc/bmc/encode"
)

// declaration is an honest validator that finds an estimate safe, as witnesses
// that the solver picks. So one oracle serves for all validators, moments and
// cliques.
type declaration struct {
	by        Enum
	now, ever Bool
}

func (p *protocol) declaration(e int) declaration {
	s := p.sys
	d := declaration{by: Witness(s, fmt.Sprint("declarer", e), p.nameType)}
	moment := Witness(s, fmt.Sprint("declaredAfter", e), Range(0, p.Messages))
	clique := p.members(Witness(s, fmt.Sprint("clique", e), SetOf(p.nameType)))
	is := func(u int) Bool { return Eq(d.by, p.names[u]) }

	// The view of that moment: what had reached the declarer, and what that taught it.
	view := make(messages, p.Messages)
	for id := p.Messages - 1; id >= 0; id-- {
		m := p.sequence[id]
		direct := Or(Exists(p.honest, func(u int) Bool { return m.from[u] }), Exists(p.honest, func(u int) Bool { return And(is(u), m.to[u]) }))
		taught := Exists(p.ids[id+1:], func(later int) Bool { return And(view[later], p.learns(p.sequence[later], id)) })
		view[id] = Or(And(Const(id).Lt(moment), direct), taught)
	}
	current := flags(p.ids, func(id int) Bool {
		return Exists(p.honest, func(u int) Bool { return And(is(u), p.views[u][id]) })
	})
	d.ever = And(Exists(p.honest, is), moment.Le(p.count), p.oracle(view, e == 1).accepts(clique))
	d.now = And(Exists(p.honest, is), p.oracle(current, e == 1).accepts(clique))
	return d
}

func (p *protocol) properties() {
	s := p.sys
	s.Invariant("honest-not-faulty", And(flags(p.honest, func(observer int) Bool {
		return And(flags(p.honest, func(u int) Bool {
			return Named(fmt.Sprint(p.names[u], " is not faulty in the view of ", p.names[observer]), Not(p.faulty(p.views[observer], u)))
		})...)
	})...))
	for0, for1 := p.declaration(0), p.declaration(1)
	s.Invariant("agreement", Named("declarer0 and declarer1 do not now find 0 and 1 safe", Implies(And(for0.now, for1.now), Eq(for0.by, for1.by))))
	s.Invariant("finality", Named("declarer0 and declarer1 have not found 0 and 1 safe, each after its declaredAfter messages", Not(And(for0.ever, for1.ever))))
	if view := p.views[p.honest[0]]; p.Caveat() == "" {
		s.Eventually("oracle-liveness", Or(p.oracle(view, false).acceptsSome(), p.oracle(view, true).acceptsSome()))
	}
	s.Eventually("termination", ForAll(p.done, itself))
	s.Goal("declared", Or(for0.now, for1.now))
}
