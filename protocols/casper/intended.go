package casper

import . "github.com/bmc/bmc/encode"

// intended is the protocol. Its views and justifications are closed: they hold
// the justification of each message in them.
type intended struct{ *protocol }

// of is the messages in s that u sent.
func (p *protocol) of(s messages, u int) messages {
	return flags(p.ids[:len(s)], func(id int) Bool { return And(s[id], p.sequence[id].from[u]) })
}

// last keeps only the last message of s.
func last(s messages) messages {
	out, later := make(messages, len(s)), no
	for id := len(s) - 1; id >= 0; id-- {
		out[id], later = And(s[id], Not(later)), Or(later, s[id])
	}
	return out
}

// some is true when holds is true of a message in s.
func some(s messages, holds func(id int) Bool) Bool {
	return Exists(upTo(len(s)), func(id int) Bool { return And(s[id], holds(id)) })
}

func (p *protocol) estimates(e bool) func(id int) Bool {
	return func(id int) Bool { return Eq(p.sequence[id].estimate, Truth(e)) }
}

// justificationOf is the union of the justifications of the messages in s.
func (p *protocol) justificationOf(s messages) messages {
	return flags(p.ids, func(earlier int) Bool {
		return Exists(p.ids[earlier+1:], func(id int) Bool { return And(s[id], p.sequence[id].justification[earlier]) })
	})
}

func (p intended) faulty(s messages, u int) Bool {
	own := p.of(s, u)
	return some(own, func(later int) Bool {
		return some(own[:later], func(earlier int) Bool { return Not(p.sequence[later].justification[earlier]) })
	})
}

func (p intended) vote(s messages, u int, e bool) Bool {
	return And(Not(p.faulty(s, u)), some(last(p.of(s, u)), p.estimates(e)))
}

func (p intended) mayJoin(s messages, u int, e bool) Bool { return p.vote(s, u, e) }

// reliesOn: a's last message has seen b's latest estimate to be e, and nothing
// that b sent since says otherwise.
func (p intended) reliesOn(s messages, a, b int, e bool) Bool {
	seen, fromB := last(p.of(p.justificationOf(last(p.of(s, a))), b)), p.of(s, b)
	return some(seen, func(id int) Bool {
		return And(p.estimates(e)(id), ForAll(p.ids[id+1:], func(later int) Bool { return Implies(fromB[later], p.estimates(e)(later)) }))
	})
}

func (p intended) weight(among func(u int) Bool) Int {
	weights := make([]Int, len(p.Weights))
	for u, w := range p.Weights {
		weights[u] = If(among(u), Const(w), zero)
	}
	return Sum(weights...)
}

// enough counts the faults not yet seen twice: a member that forks unseen takes
// its weight from the clique and gives it to the other side.
func (p intended) enough(s messages, clique Int) Bool {
	margin := Const(2)
	if p.Variant == WeakMargin {
		margin = one
	}
	faults, t := p.weight(func(u int) Bool { return p.faulty(s, u) }), Const(p.Threshold)
	total := p.weight(func(int) Bool { return yes })
	return And(faults.Le(t), clique.Mul(Const(2)).Add(faults.Mul(margin)).Gt(total.Add(t.Mul(margin))))
}

// equivocate picks any closed part of u's view, and any other validators to tell.
func (p intended) equivocate(a *Action, u int) message {
	j, to := p.contents(Pick(a, SetOf(p.idType))), p.members(Pick(a, SetOf(p.nameType)))
	needed := p.justificationOf(j)
	a.Require(ForAll(p.ids, func(id int) Bool { return And(Implies(j[id], p.views[u][id]), Implies(needed[id], j[id])) }))
	a.Require(Not(to[u]), Exists(to, itself))
	return message{estimate: If(Exists(j, itself), p.estimator(j), Pick(a, Bools())), justification: j, to: to}
}

func (p intended) learns(m message, id int) Bool { return m.justification[id] }
