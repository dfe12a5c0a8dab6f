package scp

import . "github.com/bmc/bmc/encode"

func (p *balloting) properties() {
	s := p.sys
	s.Invariant("invariant", ForAll(p.validators, validator.invariant))

	abstract := newAbstract(p.Config)
	s.Refines("refinement", abstract.sys,
		Bind(abstract.voteToAbort, p.votesToAbort),
		Bind(abstract.acceptedAborted, p.acceptsAborted),
		Bind(abstract.voteToCommit, p.votesToCommit),
		Bind(abstract.acceptedCommitted, p.acceptsCommitted),
		Bind(abstract.externalized, p.noBallots()))

	// The mapping never externalizes, so agreement is stated on the COMMIT phase.
	committing := func(n validator) Bool { return Eq(n.phase, p.commitPhase) }
	committed := func(v Int) Bool {
		return Exists(p.validators, func(n validator) Bool { return And(committing(n), n.c.value().Eq(v)) })
	}
	chosen := func(v Int) Bool { return Exists(p.validators, func(n validator) Bool { return n.chose.Has(v) }) }
	s.Invariant("agreement", Count(p.values.Values(), committed).Le(one))
	s.Invariant("validity", ForAll(p.values.Values(), func(v Int) Bool { return Implies(committed(v), chosen(v)) }))

	s.Goal("confirmed", Exists(p.validators, func(n validator) Bool { return n.h.counter().Gt(zero) }))
	s.Goal("committed", Exists(p.validators, committing))
}

// invariant is the specification's Invariant. Its TypeOK is the range check
// that every variable gets.
func (n validator) invariant() Bool {
	return And(
		Not(n.sentMalformed),
		n.ballot.counter().Ne(zero),
		If(n.prepared.isNull(), n.aCounter.Eq(zero), n.aCounter.Le(n.prepared.counter())),
		n.h.atMost(n.prepared),
		n.c.counter().Ne(zero),
		n.c.counter().Le(n.h.counter()),
		n.c.counter().Le(n.ballot.counter()),
		Implies(n.c.counter().Gt(zero), And(n.c.compatible(n.h), n.c.compatible(n.prepared), n.c.compatible(n.ballot))))
}
