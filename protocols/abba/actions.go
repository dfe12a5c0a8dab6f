package abba

import (
	"fmt"
	"slices"

	. "github.com/bmc/bmc/encode"
)

func (p *protocol) preProcessingVote(i party) {
	a := p.sys.Action("Initial", i.name)
	a.Require(Eq(i.pc, p.initial))
	Assign(a, i.pc, p.preProcessing)
	Assign(a, p.preProc, oneMore(p.preProc, p.k))
	tally(a, p.preProcVotes[:], i.start, p.k)
}

func (p *protocol) firstPreVote(i party) {
	a, s := p.sys.Action("PreProcessing", i.name), &p.slots[0]
	a.Require(Eq(i.pc, p.preProcessing), p.preProc.Eq(p.k))
	Assign(a, i.pc, p.main)
	Assign(a, s.pre, oneMore(s.pre, p.m))
	has0, has1 := p.preProcVotes[0].Gt(zero), p.preProcVotes[1].Gt(zero)
	vote := If(Eq(has0, has1), Pick(a, Range(0, 1)), If(has0, zero, one))
	tally(a, s.preVotes[0][:], vote, p.m)
	tally(a, s.preVotes[1][:], vote, p.m)
}

// inRound declares what i does in a phase of round r.
func (p *protocol) inRound(name string, i party, phase Enum, r int) *Action {
	a := p.sys.Action(fmt.Sprint(name, r), i.name)
	a.Require(Eq(i.pc, phase), i.round.Eq(Const(r)))
	return a
}

func (p *protocol) mainVote(i party, r int) {
	a, s := p.inRound("Main", i, p.main, r), &p.slots[r]
	a.Require(p.readyForMain(s))
	Assign(a, i.pc, p.decide)
	Assign(a, s.main, oneMore(s.main, p.m))
	abstains := Pick(a, Bools())
	vote := If(And(p.unanimousPre(s, 0), s.somePre(1)), If(abstains, Const(abstain), zero),
		If(And(p.unanimousPre(s, 1), s.somePre(0)), If(abstains, Const(abstain), one),
			If(p.unanimousPre(s, 0), zero,
				If(p.unanimousPre(s, 1), one, Const(abstain)))))
	tally(a, s.mainVotes[:], vote, p.m)
}

// arm is one case of DECIDE. A pre-vote is 0, 1, or forCoin.
type arm struct {
	when     Bool
	decision Int
	preVote  Int
	storedAs Int // the counter that as-written stores the pre-vote in, or none for the right one
}

var forCoin = Const(2)

// decideArms lists the 13 cases of DECIDE. The first that applies is taken.
func (p *protocol) decideArms(a *Action, s *slot) []arm {
	decides, followsCoin, either := Pick(a, Bools()), Pick(a, Bools()), Pick(a, Range(0, 1))
	may := func(v Int) Int { return If(decides, v, none) }
	orCoin := func(v Int) Int { return If(followsCoin, forCoin, v) }
	all0, all1 := p.unanimousMain(s, 0), p.unanimousMain(s, 1)
	some0, some1 := s.someMain(0), s.someMain(1)
	noAbstain, notAllAbstain := Not(s.someMain(abstain)), Not(p.unanimousMain(s, abstain))
	return []arm{
		{And(all0, Not(some1), noAbstain), zero, zero, none},
		{And(all1, Not(some0), noAbstain), one, one, none},
		{And(all0, Not(some1)), may(zero), zero, none},
		{And(all1, Not(some0)), may(one), one, none},
		{all0, may(zero), either, zero},
		{all1, may(one), either, zero},
		{And(some0, Not(some1), notAllAbstain), none, zero, none},
		{And(some1, Not(some0), notAllAbstain), none, one, none},
		{And(some0, some1, notAllAbstain), none, either, one},
		{And(some0, some1), none, orCoin(either), none},
		{some0, none, orCoin(zero), none},
		{some1, none, orCoin(one), If(followsCoin, none, zero)},
		{Truth(true), none, forCoin, none},
	}
}

func (p *protocol) decideAndPreVote(i party, r int) {
	a, s, next := p.inRound("Decide", i, p.decide, r), &p.slots[r], &p.slots[r+1]
	a.Require(s.main.Eq(p.m))
	Assign(a, i.pc, p.coin)
	Assign(a, next.pre, oneMore(next.pre, p.m))

	decision, preVote, storedAs := none, forCoin, none
	for _, arm := range slices.Backward(p.decideArms(a, s)) {
		decision, preVote, storedAs = If(arm.when, arm.decision, decision), If(arm.when, arm.preVote, preVote), If(arm.when, arm.storedAs, storedAs)
	}
	Assign(a, i.decisions[r], decision)
	for c, counts := range next.preVotes {
		vote := If(preVote.Eq(forCoin), Const(c), preVote)
		if p.Variant == Intended {
			tally(a, counts[:], vote, p.m)
			continue
		}
		sum, target := oneMore(If(vote.Eq(zero), counts[0], counts[1]), p.m), If(storedAs.Eq(none), vote, storedAs)
		for v, count := range counts {
			Assign(a, count, If(target.Eq(Const(v)), sum, count))
		}
	}
}

// shareCoin ends a round. A party that decided in the round before is done.
func (p *protocol) shareCoin(i party, r int) {
	a, next := p.inRound("Coin", i, p.coin, r), &p.slots[r+1]
	finished := Truth(false)
	if r > 0 {
		finished = i.decisions[r-1].Ne(none)
	}
	Assign(a, i.pc, If(finished, p.done, p.main))
	Assign(a, i.round, If(finished, Const(r), Const(r+1)))
	Assign(a, next.coin, If(And(next.pre.Eq(p.m), next.coin.Eq(none)), Pick(a, Range(0, 1)), next.coin))
}
