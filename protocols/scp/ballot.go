package scp

import . "github.com/bmc/bmc/encode"

// ballot is a counter and a value, ordered by counter and then by value.
type ballot Pair[Int, Int]

var (
	minusOne, zero, one = Const(-1), Const(0), Const(1)
	nullBallot          = newBallot(minusOne, zero)
)

func newBallot(counter, value Int) ballot { return ballot(NewPair(counter, value)) }

func (b ballot) counter() Int { return Pair[Int, Int](b).First() }
func (b ballot) value() Int   { return Pair[Int, Int](b).Second() }

func (b ballot) isNull() Bool { return b.counter().Eq(minusOne) }

func (b ballot) compatible(c ballot) Bool { return b.value().Eq(c.value()) }

func (b ballot) less(c ballot) Bool {
	return Or(b.counter().Lt(c.counter()), And(b.counter().Le(c.counter()), b.value().Lt(c.value())))
}

func (b ballot) atMost(c ballot) Bool { return Not(c.less(b)) }

func (b ballot) lessAndIncompatible(c ballot) Bool { return And(b.less(c), Not(b.compatible(c))) }

func (b ballot) atMostAndCompatible(c ballot) Bool {
	return And(b.counter().Le(c.counter()), b.compatible(c))
}

// aborted is true when accepting prepared, and aborting all counters below
// aCounter, aborts b.
func (b ballot) aborted(aCounter Int, prepared ballot) Bool {
	return Or(b.counter().Lt(aCounter), b.lessAndIncompatible(prepared))
}
