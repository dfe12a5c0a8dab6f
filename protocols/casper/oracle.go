package casper

import (
	"fmt"

	. "github.com/bmc/bmc/encode"
)

// maxCliques bounds the candidate cliques that are listed one by one.
const maxCliques = 1 << 12

// largestClique is the most members that the messages allow: all but one of them
// must send twice, to be seen and to see.
func (c Config) largestClique() int { return min((c.Messages+1)/2, len(c.Weights)) }

// cliques is the number of candidate cliques, or more than maxCliques.
func (c Config) cliques() int {
	total, ofSize := 1, 1
	for size := 1; size <= c.largestClique() && total <= maxCliques; size++ {
		ofSize = ofSize * (len(c.Weights) - size + 1) / size
		total += ofSize
	}
	return total
}

// Caveat says what New leaves out for this configuration, or is empty.
func (c Config) Caveat() string {
	if c.cliques() <= maxCliques {
		return ""
	}
	return fmt.Sprintf("oracle-liveness is left out: to say that no clique exists it would list over %d candidates", maxCliques)
}

// oracle is the clique oracle for one estimate on one set of messages.
type oracle struct {
	*protocol
	s        messages
	joins    []Bool
	together [][]Bool // [a][b], for b < a
}

func (p *protocol) oracle(s messages, e bool) oracle {
	o := oracle{protocol: p, s: s, joins: flags(p.validators, func(u int) Bool { return p.mayJoin(s, u, e) })}
	for a := range p.validators {
		o.together = append(o.together, flags(p.validators[:a], func(b int) Bool {
			return And(p.reliesOn(s, a, b, e), p.reliesOn(s, b, a, e))
		}))
	}
	return o
}

// accepts is true when the members form a clique that makes the estimate safe.
func (o oracle) accepts(members []Bool) Bool {
	isClique := ForAll(o.validators, func(a int) Bool {
		return Implies(members[a], And(o.joins[a], ForAll(o.validators[:a], func(b int) Bool { return Implies(members[b], o.together[a][b]) })))
	})
	return And(isClique, o.enough(o.s, o.weight(func(u int) Bool { return members[u] })))
}

// acceptsSome tries every candidate clique.
func (o oracle) acceptsSome() Bool {
	members := flags(o.validators, func(int) Bool { return no })
	var extend func(from, room int) Bool
	extend = func(from, room int) Bool {
		cases := []Bool{o.accepts(members)}
		for u := from; u < len(members) && room > 0; u++ {
			members[u] = yes
			cases = append(cases, extend(u+1, room-1))
			members[u] = no
		}
		return Or(cases...)
	}
	return extend(0, o.largestClique())
}
