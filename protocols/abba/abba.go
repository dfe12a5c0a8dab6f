// Package abba models the randomised binary Byzantine agreement of Cachin,
// Kursawe and Shoup, after Kwiatkowska and Norman's Cadence SMV model. The coin
// is a free choice, and votes are counted rather than listed.
package abba

import (
	"cmp"

	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/internal/roster"
)

// Variant is a reading of the specification.
type Variant string

// The variants.
const (
	// Intended adds each pre-vote to the counter that it reads.
	Intended Variant = "intended"
	// AsWritten keeps four misprints that store the sum in another counter.
	AsWritten Variant = "as-written"
)

// Limits on a Config.
const (
	maxParties = 1000
	maxRounds  = 32
)

// Config sizes the model. The protocol assumes Parties > 3 × Faulty.
type Config struct {
	Parties, Faulty int
	Rounds          int // played in full; a party that starts the next one stops
	Variant         Variant
}

// abstain is the third value of a main vote.
const abstain = 2

var none, zero, one = Const(-1), Const(0), Const(1)

type protocol struct {
	Config
	sys  *System
	m, k Int // the honest votes that a party waits for: n-2t, and t+1 in pre-processing

	initial, preProcessing, main, decide, coin, done Enum

	parties      []party
	preProc      Int
	preProcVotes [2]Int
	slots        []slot // by round, and one more
}

// party is the state of an honest party.
type party struct {
	name, pc     Enum
	start, round Int
	decisions    []Int // by round: the value decided in it, or none
}

// slot is the honest votes of one round. Every count stops at m.
type slot struct {
	round     int
	pre, main Int
	preVotes  [2][2]Int // by the value that the coin will have, and the value voted for
	mainVotes [3]Int
	coin      Int // none until tossed

	// What the corrupted parties can justify voting for, given the counts.
	corruptedPre  [2][2]Bool
	corruptedMain [3]Bool
}

// New returns the protocol, with the properties agreement, validity,
// validity-round0, corrupted5, corrupted6, one-full-pre, one-full-main and
// main-exclusive, and the goals decided, coin-tossed and done.
func New(c Config) (*System, error) {
	err := cmp.Or(
		roster.Within("validators", c.Parties, 1, maxParties),
		roster.Within("faulty", c.Faulty, 0, (c.Parties-1)/2),
		roster.Within("rounds", c.Rounds, 1, maxRounds),
		roster.Known(c.Variant, Intended, AsWritten))
	if err != nil {
		return nil, err
	}
	p := &protocol{Config: c, sys: NewSystem(), m: Const(c.Parties - 2*c.Faulty), k: Const(c.Faulty + 1)}
	p.declareParties()
	p.declareVotes()
	p.corrupt()
	for _, i := range p.parties {
		p.preProcessingVote(i)
		p.firstPreVote(i)
		for r := range c.Rounds {
			p.mainVote(i, r)
			p.decideAndPreVote(i, r)
			p.shareCoin(i, r)
		}
	}
	p.properties()
	return p.sys, nil
}

func (p *protocol) declareParties() {
	s := p.sys
	honest := s.Symmetric(roster.Names("p", 1, p.Parties-p.Faulty)...)
	phases := s.Enumeration("INITIAL", "PRE_PROCESSING", "MAIN", "DECIDE", "COIN", "DONE")
	for i, phase := range []*Enum{&p.initial, &p.preProcessing, &p.main, &p.decide, &p.coin, &p.done} {
		*phase = phases.Values()[i]
	}
	var (
		start    = Var(s, "start", ArrayOf(honest, Range(0, 1)))
		pc       = Var(s, "pc", ArrayOf(honest, phases))
		round    = Var(s, "round", ArrayOf(honest, Range(0, p.Rounds)))
		decision = Var(s, "decision", ArrayOf(honest, ArrayOf(Range(0, p.Rounds-1), Range(-1, 1))))
	)
	for _, name := range honest.Values() {
		i := party{name: name, pc: pc.At(name), start: start.At(name), round: round.At(name)}
		for r := range p.Rounds {
			i.decisions = append(i.decisions, decision.At(name).At(Const(r)))
		}
		s.Init(Eq(i.pc, p.initial), i.round.Eq(zero), ForAll(i.decisions, none.Eq))
		p.parties = append(p.parties, i)
	}
}

func (p *protocol) declareVotes() {
	s, bit, rounds := p.sys, Range(0, 1), Range(0, p.Rounds)
	upToK, upToM := Range(0, p.Faulty+1), Range(0, p.Parties-2*p.Faulty)
	p.preProc = Var(s, "pre_proc", upToK)
	var (
		preProcVotes = Var(s, "pre_proc_votes", ArrayOf(bit, upToK))
		pre          = Var(s, "pre", ArrayOf(rounds, upToM))
		preVotes     = Var(s, "pre_votes", ArrayOf(rounds, ArrayOf(bit, ArrayOf(bit, upToM))))
		main         = Var(s, "main", ArrayOf(rounds, upToM))
		mainVotes    = Var(s, "main_votes", ArrayOf(rounds, ArrayOf(Range(0, abstain), upToM)))
		coin         = Var(s, "coin", ArrayOf(rounds, Range(-1, 1)))
	)
	p.preProcVotes = [2]Int{preProcVotes.At(zero), preProcVotes.At(one)}
	s.Init(p.preProc.Eq(zero), ForAll(p.preProcVotes[:], zero.Eq))
	for _, r := range rounds.Values() {
		at := slot{round: len(p.slots), pre: pre.At(r), main: main.At(r), coin: coin.At(r)}
		for c := range at.preVotes {
			at.preVotes[c] = [2]Int{preVotes.At(r).At(Const(c)).At(zero), preVotes.At(r).At(Const(c)).At(one)}
			s.Init(ForAll(at.preVotes[c][:], zero.Eq))
		}
		for v := range at.mainVotes {
			at.mainVotes[v] = mainVotes.At(r).At(Const(v))
		}
		s.Init(at.pre.Eq(zero), at.main.Eq(zero), ForAll(at.mainVotes[:], zero.Eq), at.coin.Eq(If(r.Eq(zero), zero, none)))
		p.slots = append(p.slots, at)
	}
}
