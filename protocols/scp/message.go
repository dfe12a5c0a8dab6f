package scp

import . "github.com/bmc/bmc/encode"

// message is a PREPARE or a COMMIT, with all that the protocol can tell from it.
type message interface {
	votesToPrepare(b ballot) Bool
	acceptsPrepared(b ballot) Bool
	votesToCommit(b ballot) Bool
	acceptsCommitted(b ballot) Bool
	votesToAbort(b ballot) Bool
	acceptsAborted(b ballot) Bool
	wellFormed() Bool // the specification's MessageInvariant
	record() Record
}

type prepare struct {
	ballot, prepared             ballot
	aCounter, hCounter, cCounter Int
}

func (m prepare) votesToPrepare(b ballot) Bool {
	return Or(b.atMostAndCompatible(m.ballot), m.acceptsPrepared(b))
}

func (m prepare) acceptsPrepared(b ballot) Bool {
	return Or(b.atMostAndCompatible(m.prepared), b.counter().Lt(m.aCounter))
}

func (m prepare) votesToCommit(b ballot) Bool {
	return And(m.cCounter.Gt(zero), m.cCounter.Le(b.counter()), b.counter().Le(m.hCounter), b.compatible(m.ballot))
}

func (m prepare) acceptsCommitted(ballot) Bool { return Truth(false) }
func (m prepare) votesToAbort(b ballot) Bool   { return b.lessAndIncompatible(m.ballot) }
func (m prepare) acceptsAborted(b ballot) Bool { return b.aborted(m.aCounter, m.prepared) }

func (m prepare) wellFormed() Bool {
	return And(
		m.ballot.counter().Gt(zero),
		If(m.prepared.isNull(),
			m.aCounter.Eq(zero),
			And(m.prepared.atMost(m.ballot), m.aCounter.Le(m.prepared.counter()))),
		m.cCounter.Le(m.hCounter))
}

func (m prepare) record() Record {
	return NewRecord("PREPARE", NewField("ballot", m.ballot), NewField("prepared", m.prepared),
		NewField("aCounter", m.aCounter), NewField("hCounter", m.hCounter), NewField("cCounter", m.cCounter))
}

type commit struct {
	ballot                              ballot
	preparedCounter, hCounter, cCounter Int
}

func (m commit) prepared() ballot { return newBallot(m.preparedCounter, m.ballot.value()) }

func (m commit) votesToPrepare(b ballot) Bool  { return b.compatible(m.ballot) }
func (m commit) acceptsPrepared(b ballot) Bool { return b.atMostAndCompatible(m.prepared()) }
func (m commit) votesToAbort(b ballot) Bool    { return Not(b.compatible(m.ballot)) }
func (m commit) acceptsAborted(b ballot) Bool  { return b.lessAndIncompatible(m.prepared()) }

func (m commit) votesToCommit(b ballot) Bool {
	return And(m.cCounter.Le(b.counter()), b.compatible(m.ballot))
}

func (m commit) acceptsCommitted(b ballot) Bool {
	return And(m.votesToCommit(b), b.counter().Le(m.hCounter))
}

func (m commit) wellFormed() Bool {
	return And(m.cCounter.Gt(zero), m.cCounter.Le(m.ballot.counter()), m.cCounter.Le(m.hCounter))
}

func (m commit) record() Record {
	return NewRecord("COMMIT", NewField("ballot", m.ballot), NewField("preparedCounter", m.preparedCounter),
		NewField("hCounter", m.hCounter), NewField("cCounter", m.cCounter))
}
