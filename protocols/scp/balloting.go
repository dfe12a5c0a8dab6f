package scp

import (
	"cmp"
	"slices"

	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/internal/roster"
)

// balloting is the concrete protocol.
type balloting struct {
	domain
	preparePhase, commitPhase Enum
	validators                []validator

	// Guards and the refinement mapping ask of sent[n] only whether some message
	// in it says a thing of a ballot, so the state keeps those answers instead.
	votesToPrepare, acceptsPrepared ballotSets
	votesToCommit, acceptsCommitted ballotSets
	votesToAbort, acceptsAborted    ballotSets
	sent                            *Log

	byzantine     []Enum // or those that may be
	byzantineSent Bool
}

// validator is the part of the state that belongs to one honest validator.
type validator struct {
	name                   Enum
	index                  int
	ballot, prepared, h, c ballot
	phase                  Enum
	aCounter               Int

	sentMalformed Bool
	chose         Set[Int] // the values that it picked freely
}

// New returns the balloting protocol, with the properties invariant, refinement,
// agreement and validity, and the goals confirmed and committed.
func New(c Config) (*System, error) {
	if err := cmp.Or(c.validate(), roster.Known(c.Variant, Intended, AsWritten, Repaired)); err != nil {
		return nil, err
	}
	p := &balloting{domain: newDomain(c)}
	p.declare()
	p.byzStep()
	for _, n := range p.validators {
		p.increaseBallotCounter(n)
		p.acceptPrepared(n)
		p.confirmPrepared(n)
		p.acceptCommitted(n)
		p.sendPrepare(n)
		p.sendCommit(n)
	}
	p.properties()
	return p.sys, nil
}

func (p *balloting) declare() {
	s, phases := p.sys, p.sys.Enumeration("PREPARE", "COMMIT")
	p.preparePhase, p.commitPhase = phases.Values()[0], phases.Values()[1]
	var (
		ballot        = Var(s, "ballot", ArrayOf(p.nodes, p.ballotOrNullType))
		phase         = Var(s, "phase", ArrayOf(p.nodes, phases))
		prepared      = Var(s, "prepared", ArrayOf(p.nodes, p.ballotOrNullType))
		aCounter      = Var(s, "aCounter", ArrayOf(p.nodes, p.counters))
		h             = Var(s, "h", ArrayOf(p.nodes, p.ballotOrNullType))
		c             = Var(s, "c", ArrayOf(p.nodes, p.ballotOrNullType))
		sentMalformed = HiddenVar(s, "sentMalformed", ArrayOf(p.nodes, Bools()))
		chose         = HiddenVar(s, "chose", ArrayOf(p.nodes, SetOf(p.values)))
	)
	for i, name := range p.members {
		n := validator{name, i, ballot.At(name), prepared.At(name), h.At(name), c.At(name),
			phase.At(name), aCounter.At(name), sentMalformed.At(name), chose.At(name)}
		s.Init(Eq(n.ballot, nullBallot), Eq(n.prepared, nullBallot), Eq(n.h, nullBallot), Eq(n.c, nullBallot),
			Eq(n.phase, p.preparePhase), n.aCounter.Eq(zero),
			Not(n.sentMalformed), Not(Exists(p.values.Values(), n.chose.Has)))
		p.validators = append(p.validators, n)
	}
	p.votesToPrepare, p.acceptsPrepared = p.emptySets(HiddenVar, "votesToPrepare"), p.emptySets(HiddenVar, "acceptsPrepared")
	p.votesToCommit, p.acceptsCommitted = p.emptySets(HiddenVar, "votesToCommit"), p.emptySets(HiddenVar, "acceptsCommitted")
	p.votesToAbort, p.acceptsAborted = p.emptySets(HiddenVar, "votesToAbort"), p.emptySets(HiddenVar, "acceptsAborted")

	owners := p.members
	p.byzantineSent = Truth(false)
	if p.Quorums.Faulty > 0 {
		if p.byzantine = p.members; p.Network == nil {
			p.byzantine = s.Enumeration(roster.Names("n", len(p.members)+1, p.Quorums.Validators)...).Values()
			owners = slices.Concat(p.members, p.byzantine)
		}
		p.byzantineSent = HiddenVar(s, "byzantineSent", Bools())
		s.Init(Not(p.byzantineSent))
	}
	p.sent = s.Log("sent", owners...)
}

// byzStep has the Byzantine validators say everything. Guards only gain from
// more messages, so this loses no violation and no shortest run. One COMMIT for
// each value says all that any set of messages could.
func (p *balloting) byzStep() {
	if len(p.byzantine) == 0 {
		return
	}
	a, top := p.sys.Action("ByzStep"), Const(p.MaxCounter)
	Assign(a, p.byzantineSent, Truth(true))
	for _, n := range p.byzantine {
		for _, v := range p.values.Values() {
			p.sent.Add(a, n, commit{newBallot(top, v), top, top, zero}.record(), p.isByzantine(n))
		}
	}
}

func (p *balloting) isByzantine(n Enum) Bool {
	if p.Network == nil {
		return Truth(true)
	}
	return p.byz.Has(n)
}

// said is true when those who have b in their set are enough for n.
func (p *balloting) said(enough func(support, int) Bool, n validator, sets ballotSets, b ballot) Bool {
	return NewSet(p.ballotType, func(b ballot) Bool { return enough(p.support(b, p.byzantineSent, sets), n.index) }).Has(b)
}

func (p *balloting) quorum(n validator, sets ballotSets, b ballot) Bool {
	return p.said(support.quorum, n, sets, b)
}

func (p *balloting) blockingSet(n validator, sets ballotSets, b ballot) Bool {
	return p.said(support.blocks, n, sets, b)
}

func (p *balloting) increaseBallotCounter(n validator) {
	a := p.action("IncreaseBallotCounter", n.name)
	counter, anyValue := Param(a, Range(1, p.MaxCounter)), Pick(a, p.values)
	a.Require(counter.Gt(n.ballot.counter()))
	bound := n.h.counter().Gt(zero)
	Assign(a, n.ballot, newBallot(counter, If(bound, n.h.value(), anyValue)))
	Assign(a, n.chose, If(bound, n.chose, n.chose.With(anyValue)))
}

// raisedACounter is aCounter once n accepts b, above prepared, as prepared.
func (n validator) raisedACounter(b ballot) Int {
	old := n.prepared
	return If(Or(old.isNull(), old.compatible(b)),
		n.aCounter,
		If(old.value().Lt(b.value()), old.counter(), old.counter().Add(one)))
}

// updatePrepared is prepared and aCounter once n accepts any b as prepared.
func (n validator) updatePrepared(b ballot) (prepared ballot, aCounter Int) {
	higher := n.prepared.less(b)
	return If(higher, b, n.prepared), If(higher, n.raisedACounter(b), n.aCounter)
}

func (p *balloting) acceptPrepared(n validator) {
	a := p.action("AcceptPrepared", n.name)
	b := Param(a, p.ballotType)
	a.Require(n.prepared.less(b), Or(p.quorum(n, p.votesToPrepare, b), p.blockingSet(n, p.acceptsPrepared, b)))
	prepared, aCounter := n.updatePrepared(b)
	Assign(a, n.prepared, prepared)
	Assign(a, n.aCounter, aCounter)
	Assign(a, n.c, If(And(Not(n.c.isNull()), n.c.aborted(aCounter, prepared)), nullBallot, n.c))
}

func (p *balloting) confirmPrepared(n validator) {
	a := p.action("ConfirmPrepared", n.name)
	b := Param(a, p.ballotType)
	a.Require(n.h.less(b), p.quorum(n, p.acceptsPrepared, b))
	prepared, aCounter := n.updatePrepared(b)
	if p.Variant == Repaired {
		// In the COMMIT phase a higher h would claim a commit that nobody supports.
		a.Require(Eq(n.phase, p.preparePhase))
		// Confirming b aborts what lies below it, even when prepared does not.
		abortedBelow := If(b.value().Gt(n.prepared.value()), b.counter().Add(one), b.counter())
		aCounter = If(b.lessAndIncompatible(n.prepared), Max(n.aCounter, abortedBelow), aCounter)
	}
	Assign(a, n.h, b)
	Assign(a, n.prepared, prepared)
	Assign(a, n.aCounter, aCounter)
	Assign(a, n.c, If(n.c.isNull(),
		If(And(Eq(b, n.ballot), Not(b.aborted(aCounter, prepared))), b, n.c),
		If(Or(n.c.aborted(aCounter, prepared), n.c.lessAndIncompatible(b)), nullBallot, n.c)))
	Assign(a, n.ballot, If(And(b.counter().Gt(zero), n.ballot.counter().Lt(b.counter())), b, n.ballot))
}

func (p *balloting) acceptCommitted(n validator) {
	a := p.action("AcceptCommitted", n.name)
	b := Param(a, p.ballotType)
	committing := Eq(n.phase, p.commitPhase)
	a.Require(Eq(b, n.ballot), Implies(committing, n.h.less(b)),
		Or(p.quorum(n, p.votesToCommit, b), p.blockingSet(n, p.acceptsCommitted, b)))
	prepared, aCounter := n.updatePrepared(b)
	Assign(a, n.phase, p.commitPhase)
	Assign(a, n.c, If(committing, n.c, b))
	Assign(a, n.h, b)
	Assign(a, n.prepared, prepared)
	Assign(a, n.aCounter, aCounter)
}

// summarizePrepared lowers prepared and aCounter so that prepared is at most ballot.
func (n validator) summarizePrepared() (prepared ballot, aCounter Int) {
	counter := n.ballot.counter()
	fits := n.prepared.atMost(n.ballot)
	sameCounter := Or(n.ballot.value().Gt(n.prepared.value()), n.aCounter.Gt(counter))
	lowered := If(sameCounter,
		newBallot(counter, n.prepared.value()),
		If(n.aCounter.Eq(counter), n.ballot, newBallot(counter.Sub(one), n.prepared.value())))
	return If(fits, n.prepared, lowered), If(fits, n.aCounter, Min(n.aCounter, lowered.counter()))
}

func (p *balloting) sendPrepare(n validator) {
	a := p.action("SendPrepare", n.name)
	a.Require(n.ballot.counter().Gt(zero), Eq(n.phase, p.preparePhase))
	noH := zero
	if p.Variant == AsWritten {
		noH = minusOne
	}
	m := prepare{ballot: n.ballot, cCounter: Max(n.c.counter(), zero)}
	m.prepared, m.aCounter = n.summarizePrepared()
	m.hCounter = If(And(Not(n.h.isNull()), n.h.compatible(n.ballot)), n.h.counter(), noH)
	p.send(a, n, m)
}

func (p *balloting) sendCommit(n validator) {
	a := p.action("SendCommit", n.name)
	a.Require(Eq(n.phase, p.commitPhase))
	p.send(a, n, commit{n.ballot, n.prepared.counter(), n.h.counter(), n.c.counter()})
}

func (p *balloting) send(a *Action, n validator, m message) {
	add := func(sets ballotSets, says func(ballot) Bool) {
		Assign(a, sets.At(n.name), sets.At(n.name).Union(NewSet(p.ballotType, says)))
	}
	add(p.votesToPrepare, m.votesToPrepare)
	add(p.acceptsPrepared, m.acceptsPrepared)
	add(p.votesToCommit, m.votesToCommit)
	add(p.acceptsCommitted, m.acceptsCommitted)
	add(p.votesToAbort, m.votesToAbort)
	add(p.acceptsAborted, m.acceptsAborted)
	Assign(a, n.sentMalformed, Or(n.sentMalformed, Not(m.wellFormed())))
	p.sent.Add(a, n.name, m.record())
}
