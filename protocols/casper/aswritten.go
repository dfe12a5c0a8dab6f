package casper

import (
	"slices"

	. "github.com/bmc/bmc/encode"
)

// asWritten is the module's text, with CHOOSE as TLC resolves it. There an
// initial message justifies itself; here it is an honest message with an empty
// justification, which no other honest message has.
type asWritten struct{ *protocol }

func (p asWritten) isInitial(id int) Bool {
	m := p.sequence[id]
	return And(Exists(p.honest, func(u int) Bool { return m.from[u] }), Not(Exists(m.justification, itself)))
}

// dependsOn is the module's dependencies, which yields only initial messages. An
// initial message is sent to all, so every later justification that is not empty
// holds it directly.
func (p asWritten) dependsOn(id, other int) Bool {
	switch {
	case other > id:
		return no
	case other == id:
		return p.isInitial(id)
	}
	return And(p.isInitial(other), p.sequence[id].justification[other])
}

// latest is latest_message, and whether it has exactly one element.
func (p asWritten) latest(s messages, u int) (latest messages, single Bool) {
	own := p.of(s, u)
	latest = flags(p.ids, func(id int) Bool {
		return And(own[id], Not(Exists(p.ids[id+1:], func(later int) Bool { return And(own[later], p.dependsOn(later, id)) })))
	})
	return latest, Count(latest, itself).Eq(one)
}

func (p asWritten) vote(s messages, u int, e bool) Bool {
	latest, single := p.latest(s, u)
	return And(single, some(latest, p.estimates(e)))
}

func (p asWritten) mayJoin(messages, int, bool) Bool { return yes }

// reliesOn is validators_agreeing and not validators_disagreeing. The latter
// takes a dissenting message from anyone.
func (p asWritten) reliesOn(s messages, a, b int, e bool) Bool {
	latestOfA, singleA := p.latest(s, a)
	seen, singleB := p.latest(p.justificationOf(latestOfA), b)
	disagreeing := some(seen, func(id int) Bool {
		return some(s, func(m int) Bool { return And(p.dependsOn(m, id), p.estimates(!e)(m)) })
	})
	return And(singleA, singleB, some(seen, p.estimates(e)), Not(disagreeing))
}

// faulty looks only at s, as a received set already holds all that dep_set adds.
func (p asWritten) faulty(s messages, u int) Bool {
	own := p.of(s, u)
	return some(own, func(later int) Bool {
		return some(own[:later], func(earlier int) Bool { return Not(p.dependsOn(later, earlier)) })
	})
}

// weight sums a set of weights, so equal ones count once.
func (p asWritten) weight(among func(u int) Bool) Int {
	var weights []Int
	for _, w := range slices.Compact(slices.Sorted(slices.Values(p.Weights))) {
		weights = append(weights, If(Exists(p.validators, func(u int) Bool { return And(Truth(p.Weights[u] == w), among(u)) }), Const(w), zero))
	}
	return Sum(weights...)
}

func (p asWritten) enough(s messages, clique Int) Bool {
	faults, total := p.weight(func(u int) Bool { return p.faulty(s, u) }), p.weight(func(int) Bool { return yes })
	return clique.Mul(Const(2)).Add(faults).Gt(total.Add(Const(p.Threshold)))
}

// equivocate has no choice: no justification, and the lowest other validator to tell.
func (p asWritten) equivocate(_ *Action, u int) message {
	receiver := 0
	if u == 0 {
		receiver = 1
	}
	return message{
		estimate:      no,
		justification: flags(p.ids, func(int) Bool { return no }),
		to:            flags(p.validators, func(v int) Bool { return Truth(v == receiver) }),
	}
}

// learns nothing but the message itself: views are not closed.
func (p asWritten) learns(message, int) Bool { return no }
