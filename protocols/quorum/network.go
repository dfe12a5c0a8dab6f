package quorum

import (
	"fmt"
	"slices"

	"github.com/bmc/bmc/encode"
)

// Network is a federated system: each validator names, in a quorum set with nested
// thresholds, whom it needs to agree with.
type Network struct {
	names   []string
	sets    []set // the distinct quorum sets
	setOf   []int // by validator
	leftOut []string
}

// set is satisfied when threshold of its validators and inner sets are.
type set struct {
	threshold  int
	validators []int
	inner      []set
	silent     int // members that are left out of the network
}

// Names lists the validators.
func (n *Network) Names() []string { return slices.Clone(n.names) }

// LeftOut says what of the file is not in the network, and why.
func (n *Network) LeftOut() []string { return slices.Clone(n.leftOut) }

func (s set) satisfied(by []encode.Bool, withSilent bool) encode.Bool {
	parts := slices.Repeat([]encode.Bool{encode.Truth(withSilent)}, s.silent)
	for _, v := range s.validators {
		parts = append(parts, by[v])
	}
	for _, inner := range s.inner {
		parts = append(parts, inner.satisfied(by, withSilent))
	}
	return encode.Count(parts, func(b encode.Bool) encode.Bool { return b }).Ge(encode.Const(s.threshold))
}

func (s set) members(visit func(validator int)) {
	for _, v := range s.validators {
		visit(v)
	}
	for _, inner := range s.inner {
		inner.members(visit)
	}
}

func (s set) key() string { return fmt.Sprint(s) }

// Quorums says for each validator whether those who say something include a quorum
// that satisfies its quorum set. Those who lie may claim any quorum set, so theirs
// do not count.
func (n *Network) Quorums(says, lies []encode.Bool) []encode.Bool {
	// Drop whoever's set the rest do not satisfy. Validators with one set drop out
	// together, so it settles within as many rounds as sets depend on each other.
	remaining, satisfied := slices.Clone(says), make([]encode.Bool, len(n.sets))
	for _, group := range n.dependencyOrder() {
		for range group {
			for _, s := range group {
				satisfied[s] = n.sets[s].satisfied(remaining, false)
			}
			for v, s := range n.setOf {
				if slices.Contains(group, s) {
					remaining[v] = encode.And(says[v], encode.Or(lies[v], satisfied[s]))
				}
			}
		}
	}
	return n.byValidator(satisfied)
}

// Blocking says for each validator whether its quorum set cannot be satisfied
// without one of those who say something. A validator cannot know that a member
// will stay silent, so slices with such members count too.
func (n *Network) Blocking(says []encode.Bool) []encode.Bool {
	others, blocked := make([]encode.Bool, len(says)), make([]encode.Bool, len(n.sets))
	for v := range says {
		others[v] = encode.Not(says[v])
	}
	for i, s := range n.sets {
		blocked[i] = encode.Not(s.satisfied(others, true))
	}
	return n.byValidator(blocked)
}

func (n *Network) byValidator(bySet []encode.Bool) []encode.Bool {
	out := make([]encode.Bool, len(n.setOf))
	for v, s := range n.setOf {
		out[v] = bySet[s]
	}
	return out
}

// dependencyOrder groups the sets that depend on each other, each group after those
// that it depends on.
func (n *Network) dependencyOrder() [][]int {
	reach := make([][]int, len(n.sets))
	for s := range reach {
		seen := map[int]bool{s: true}
		reach[s] = []int{s}
		for at := 0; at < len(reach[s]); at++ {
			n.sets[reach[s][at]].members(func(v int) {
				if other := n.setOf[v]; !seen[other] {
					seen[other], reach[s] = true, append(reach[s], other)
				}
			})
		}
		slices.Sort(reach[s])
	}
	var groups [][]int
	for s := range reach {
		at := slices.IndexFunc(groups, func(g []int) bool { return slices.Equal(reach[g[0]], reach[s]) })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], s)
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return len(reach[a[0]]) - len(reach[b[0]]) })
	return groups
}
