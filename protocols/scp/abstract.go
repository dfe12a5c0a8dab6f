package scp

import . "github.com/bmc/bmc/encode"

// abstract is balloting as federated voting to abort and to commit ballots. No
// condition reads a Byzantine validator's sets, so they are left out.
type abstract struct {
	domain
	votes
}

type votes struct {
	voteToAbort, acceptedAborted    ballotSets
	voteToCommit, acceptedCommitted ballotSets
	externalized                    ballotSets
}

// Abstract returns the abstract balloting protocol, with the properties
// invariant and agreement, and the goal externalized.
func Abstract(c Config) (*System, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	p := newAbstract(c)
	p.sys.Invariant("invariant", And(ForAll(p.honest, p.invariant), p.agreement()))
	p.sys.Invariant("agreement", p.agreement())
	p.sys.Goal("externalized", Exists(p.values.Values(), p.decided))
	return p.sys, nil
}

func newAbstract(c Config) *abstract {
	p := &abstract{domain: newDomain(c)}
	p.voteToAbort, p.acceptedAborted = p.emptySets(Var, "voteToAbort"), p.emptySets(Var, "acceptedAborted")
	p.voteToCommit, p.acceptedCommitted = p.emptySets(Var, "voteToCommit"), p.emptySets(Var, "acceptedCommitted")
	p.externalized = p.emptySets(Var, "externalized")
	for _, n := range p.honest {
		p.step(n)
	}
	return p
}

// quorum is true when the honest members of some quorum have b in one of the sets.
func (p *abstract) quorum(b ballot, sets ...ballotSets) Bool {
	return p.Quorums.Quorum(p.holders(b, sets...).Add(Const(p.Quorums.Faulty)))
}

func (p *abstract) blockingSet(b ballot, sets ballotSets) Bool {
	return p.Quorums.Blocking(p.holders(b, sets).Add(Const(p.Quorums.Faulty)))
}

// abortedBelow is true when a quorum accepts as aborted each lower ballot of another value.
func (p *abstract) abortedBelow(b ballot, aborted func(ballot) Bool) Bool {
	return ForAll(p.ballots, func(lower ballot) Bool { return Implies(lower.lessAndIncompatible(b), aborted(lower)) })
}

func (p *abstract) oneValuePerCounter(set Set[ballot]) Bool {
	return ForAll(p.counters.Values(), func(counter Int) Bool {
		return Count(p.values.Values(), func(v Int) Bool { return set.Has(newBallot(counter, v)) }).Le(one)
	})
}

// step lets n grow all five of its sets at once.
func (p *abstract) step(n Enum) {
	a := p.sys.Action("Step", n)
	grow := func(sets ballotSets, may func(b ballot) Bool) Set[ballot] {
		next := Pick(a, SetOf(p.ballotType))
		a.Require(ForAll(p.ballots, func(b ballot) Bool {
			return If(sets.At(n).Has(b), next.Has(b), Implies(next.Has(b), may(b)))
		}))
		Assign(a, sets.At(n), next)
		return next
	}
	accepts := func(voted, accepted ballotSets) func(ballot) Bool {
		return func(b ballot) Bool { return Or(p.quorum(b, voted, accepted), p.blockingSet(b, accepted)) }
	}

	acceptedAborted := grow(p.acceptedAborted, accepts(p.voteToAbort, p.acceptedAborted))
	voteToAbort := grow(p.voteToAbort, func(b ballot) Bool {
		return Implies(p.voteToCommit.At(n).Has(b), acceptedAborted.Has(b))
	})
	acceptedCommitted := grow(p.acceptedCommitted, accepts(p.voteToCommit, p.acceptedCommitted))

	// After the step n may have joined those who accept b as aborted.
	abortedNext := func(b ballot) Bool {
		joined := And(acceptedAborted.Has(b), Not(p.acceptedAborted.At(n).Has(b)))
		withN := p.Quorums.Quorum(p.holders(b, p.acceptedAborted).Add(Const(p.Quorums.Faulty + 1)))
		return Or(p.quorum(b, p.acceptedAborted), And(joined, withN))
	}
	voteToCommit := grow(p.voteToCommit, func(b ballot) Bool {
		prepared := Or(
			b.counter().Eq(one),
			p.abortedBelow(b, abortedNext),
			Exists(p.ballots, func(c ballot) Bool { return And(c.compatible(b), acceptedCommitted.Has(c)) }))
		return And(b.counter().Gt(zero), Not(voteToAbort.Has(b)), Not(acceptedAborted.Has(b)), prepared)
	})
	a.Require(p.oneValuePerCounter(voteToCommit))
	grow(p.externalized, func(b ballot) Bool { return p.quorum(b, p.acceptedCommitted) })
}

// decided is true when an honest validator has externalized the value v.
func (p *abstract) decided(v Int) Bool {
	return Exists(p.honest, func(n Enum) Bool {
		return Exists(p.counters.Values(), func(counter Int) Bool { return p.externalized.At(n).Has(newBallot(counter, v)) })
	})
}

func (p *abstract) agreement() Bool { return Count(p.values.Values(), p.decided).Le(one) }

// invariant is one validator's part of the specification's inductive invariant.
func (p *abstract) invariant(n Enum) Bool {
	return And(p.oneValuePerCounter(p.voteToCommit.At(n)), ForAll(p.ballots, func(b ballot) Bool {
		has := func(sets ballotSets) Bool { return sets.At(n).Has(b) }
		prepared := Or(
			b.counter().Eq(one),
			p.abortedBelow(b, func(lower ballot) Bool { return p.quorum(lower, p.acceptedAborted) }),
			Exists(p.ballots, func(c ballot) Bool {
				return And(c.counter().Lt(b.counter()), c.compatible(b), p.acceptedCommitted.At(n).Has(c))
			}))
		return And(
			Implies(And(has(p.voteToCommit), has(p.voteToAbort)), has(p.acceptedAborted)),
			Implies(Or(has(p.voteToCommit), has(p.acceptedCommitted), has(p.externalized)), b.counter().Gt(zero)),
			Implies(has(p.acceptedAborted), And(p.quorum(b, p.voteToAbort), Not(p.quorum(b, p.voteToCommit)))),
			Implies(has(p.acceptedCommitted), p.quorum(b, p.voteToCommit)),
			Implies(has(p.externalized), p.quorum(b, p.acceptedCommitted)),
			Implies(has(p.voteToCommit), prepared))
	}))
}
