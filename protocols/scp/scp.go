// Package scp models the balloting protocol of the Stellar Consensus Protocol
// (David Mazières), after Giuliano Losa's TLA+ modules Balloting and
// AbstractBalloting in the repository nano-o/SCP-TLA.
package scp

import (
	"cmp"

	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/internal/roster"
	"github.com/bmc/bmc/protocols/quorum"
)

// Variant is a reading of the specification.
type Variant string

// The variants.
const (
	// Intended sends hCounter 0 in a PREPARE that has no matching h.
	Intended Variant = "intended"
	// AsWritten sends -1 there, which breaks the specification's own invariant.
	AsWritten Variant = "as-written"
	// Repaired is Intended with two changes that make the refinement true.
	Repaired Variant = "repaired"
)

// Limits on a Config.
const (
	maxValidators = 1000
	maxBallots    = 128
)

// Config sizes the model.
type Config struct {
	Quorums    quorum.Threshold
	MaxCounter int // ballot counters run from 0 to this
	Values     int
	Variant    Variant // not used by Abstract
}

func (c Config) validate() error {
	return cmp.Or(
		roster.Within("validators", c.Quorums.Validators, 1, maxValidators),
		c.Quorums.Validate(),
		roster.Within("max-counter", c.MaxCounter, 1, maxBallots-1),
		roster.Within("values", c.Values, 1, maxBallots/(max(c.MaxCounter, 0)+1)))
}

// domain is what the concrete and the abstract model have in common. Only the
// honest validators have state: the first ones, as all are alike.
type domain struct {
	Config
	sys *System

	nodes                        Type[Enum]
	counters, values             Type[Int]
	ballotType, ballotOrNullType Type[ballot]

	honest  []Enum
	ballots []ballot
}

func newDomain(c Config) domain {
	d := domain{Config: c, sys: NewSystem(), counters: Range(0, c.MaxCounter), values: Range(0, c.Values-1)}
	d.nodes = d.sys.Symmetric(roster.Names("n", 1, c.Quorums.Validators-c.Quorums.Faulty)...)
	d.ballotType = Type[ballot](PairOf(d.counters, d.values))
	d.ballotOrNullType = Type[ballot](PairOf(Range(-1, c.MaxCounter), d.values))
	d.honest, d.ballots = d.nodes.Values(), d.ballotType.Values()
	return d
}

// ballotSets gives each honest validator a set of ballots.
type ballotSets = Array[Enum, Set[ballot]]

// emptySets declares ballot sets that start empty.
func (d domain) emptySets(declare func(*System, string, Type[ballotSets]) ballotSets, name string) ballotSets {
	sets := declare(d.sys, name, ArrayOf(d.nodes, SetOf(d.ballotType)))
	d.sys.Init(Eq(sets, d.noBallots()))
	return sets
}

func (d domain) noBallots() ballotSets {
	none := NewSet(d.ballotType, func(ballot) Bool { return Truth(false) })
	return NewArray(d.nodes, func(Enum) Set[ballot] { return none })
}

// holders counts the honest validators that have the constant b in any of the sets.
func (d domain) holders(b ballot, sets ...ballotSets) Int {
	return Count(d.honest, func(n Enum) Bool {
		return Exists(sets, func(s ballotSets) Bool { return s.At(n).Has(b) })
	})
}
