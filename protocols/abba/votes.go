package abba

import . "github.com/bmc/bmc/encode"

// corrupt derives the corrupted parties' votes, round by round, pre before main.
func (p *protocol) corrupt() {
	for r := range p.slots {
		s := &p.slots[r]
		for c := range 2 {
			for v := range 2 {
				if r == 0 {
					s.corruptedPre[c][v] = p.preProcVotes[v].Gt(zero)
					continue
				}
				before := &p.slots[r-1]
				followsCoin := And(Truth(c == v), p.unanimousMain(before, abstain))
				s.corruptedPre[c][v] = And(before.main.Eq(p.m), Or(before.someMain(v), followsCoin))
			}
		}
		ready := p.readyForMain(s)
		s.corruptedMain = [3]Bool{
			And(ready, p.unanimousPre(s, 0)),
			And(ready, p.unanimousPre(s, 1)),
			And(ready, s.somePre(0), s.somePre(1)),
		}
	}
}

func (p *protocol) readyForMain(s *slot) Bool { return And(s.pre.Eq(p.m), s.coin.Ne(none)) }

// givenCoin is what holds of the pre-votes for the value that the coin has.
func (s *slot) givenCoin(holds func(c int) Bool) Bool { return If(s.coin.Eq(one), holds(1), holds(0)) }

// somePre is true when a party can read a pre-vote for v.
func (s *slot) somePre(v int) Bool {
	return s.givenCoin(func(c int) Bool { return Or(s.preVotes[c][v].Gt(zero), s.corruptedPre[c][v]) })
}

// unanimousPre is true when all the pre-votes that a party reads can be for v.
func (p *protocol) unanimousPre(s *slot, v int) Bool {
	return s.givenCoin(func(c int) Bool { return And(s.preVotes[c][v].Eq(p.m), s.corruptedPre[c][v]) })
}

// someMain is true when a party can read a main vote for v.
func (s *slot) someMain(v int) Bool { return Or(s.mainVotes[v].Gt(zero), s.corruptedMain[v]) }

// unanimousMain is true when all the main votes that a party reads can be for v.
func (p *protocol) unanimousMain(s *slot, v int) Bool {
	return And(s.mainVotes[v].Eq(p.m), s.corruptedMain[v])
}

// oneMore is a count with another vote, stopping at the limit.
func oneMore(count, limit Int) Int { return Min(count.Add(one), limit) }

// tally counts a vote for the value at an index of counts.
func tally(a *Action, counts []Int, vote, limit Int) {
	for v, count := range counts {
		Assign(a, count, If(vote.Eq(Const(v)), oneMore(count, limit), count))
	}
}
