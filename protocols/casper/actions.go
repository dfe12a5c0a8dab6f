package casper

import . "github.com/bmc/bmc/encode"

// estimator is true when the voters for 1 in s outweigh those for 0.
func (p *protocol) estimator(s messages) Bool {
	score := func(e bool) Int { return p.weight(func(u int) Bool { return p.vote(s, u, e) }) }
	return score(true).Gt(score(false))
}

// send appends a message of u's to the sequence.
func (p *protocol) send(u int) *Action {
	a := p.sys.Action("Send", p.names[u])
	a.Require(p.count.Lt(Const(p.Messages)))
	var m message
	if p.byzantine(u) {
		m = p.equivocate(a, u)
	} else {
		m = p.honestMessage(a, u)
	}
	m.from = flags(p.validators, func(v int) Bool { return Truth(v == u) })
	reaches := func(v int) Bool { return Or(m.to[v], Truth(v != u && !p.byzantine(u))) }

	Assign(a, p.count, Min(p.count.Add(one), Const(p.Messages)))
	for id, slot := range p.sequence {
		here := p.count.Eq(Const(id))
		fill := func(variables, values []Bool) {
			for i, v := range variables {
				Assign(a, v, Or(v, And(here, values[i])))
			}
		}
		fill(slot.from, m.from)
		fill([]Bool{slot.estimate}, []Bool{m.estimate})
		fill(slot.justification, m.justification)
		fill(slot.to, m.to)
	}
	for v, view := range p.views {
		gets := Or(reaches(v), Truth(v == u && (p.Variant != AsWritten || !p.byzantine(u))))
		for id, has := range view {
			Assign(a, has, Or(has, And(gets, Or(p.count.Eq(Const(id)), p.learns(m, id)))))
		}
	}
	p.sent.Add(a, p.names[u], NewRecord("", NewField("id", p.count.Add(one)), NewField("estimate", If(m.estimate, one, zero)),
		NewField("justification", setOf(p.idType, m.justification)), NewField("receivers", setOf(p.nameType, flags(p.validators, reaches)))))
	return a
}

// honestMessage is first u's initial value, and later its estimate, but never
// twice in a row.
func (p *protocol) honestMessage(a *Action, u int) message {
	started := Exists(p.sequence, func(m message) Bool { return m.from[u] })
	a.Require(Not(Exists(p.ids, func(id int) Bool { return And(p.count.Eq(Const(id+1)), p.sequence[id].from[u]) })))
	return message{
		estimate:      If(started, p.estimator(p.views[u]), p.initial[u]),
		justification: flags(p.ids, func(id int) Bool { return And(started, p.views[u][id]) }),
		to:            flags(p.validators, func(int) Bool { return no }),
	}
}

func (p *protocol) finish(u int) *Action {
	a := p.sys.Action("Finish", p.names[u])
	a.Require(p.count.Eq(Const(p.Messages)), Not(p.done[u]))
	Assign(a, p.done[u], yes)
	return a
}
