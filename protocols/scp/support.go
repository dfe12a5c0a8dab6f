package scp

import (
	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/quorum"
)

// support is the validators who say one thing of one ballot. Its methods take the
// index of the validator who asks.
type support interface {
	quorum(n int) Bool
	blocks(n int) Bool
	// quorumWith is quorum, were n to join who has not yet.
	quorumWith(n int) Bool
}

type supportKey struct {
	b    ballot
	sets [2]ballotSets
}

// support is those who have the constant b in one or two sets, and the Byzantine
// validators where byzantine holds. Each is built once, for all who ask.
func (d domain) support(b ballot, byzantine Bool, sets ...ballotSets) support {
	key := supportKey{b: b}
	copy(key.sets[:], sets)
	if d.supports[key] == nil {
		has := func(n Enum) Bool { return Exists(sets, func(s ballotSets) Bool { return s.At(n).Has(b) }) }
		if d.Network == nil {
			d.supports[key] = counted{d.Quorums, Count(d.members, has), byzantine}
		} else {
			d.supports[key] = d.federate(has, byzantine)
		}
	}
	return d.supports[key]
}

// counted is support among validators that are all alike.
type counted struct {
	quorum.Threshold
	honest    Int
	byzantine Bool
}

func (c counted) enough(enough func(Int) Bool, extra int) Bool {
	return Or(enough(c.honest.Add(Const(extra))), And(c.byzantine, enough(c.honest.Add(Const(extra+c.Faulty)))))
}

func (c counted) quorum(int) Bool     { return c.enough(c.Quorum, 0) }
func (c counted) blocks(int) Bool     { return c.enough(c.Blocking, 0) }
func (c counted) quorumWith(int) Bool { return c.enough(c.Quorum, 1) }

// federated is support among validators that each have a quorum set.
type federated struct {
	network           *quorum.Network
	says, lies        []Bool
	quorums, blocking []Bool
}

func (d domain) federate(has func(Enum) Bool, byzantine Bool) federated {
	f := federated{network: d.Network}
	for _, n := range d.members {
		f.says, f.lies = append(f.says, Or(has(n), And(byzantine, d.byz.Has(n)))), append(f.lies, d.byz.Has(n))
	}
	f.quorums, f.blocking = d.Network.Quorums(f.says, f.lies), d.Network.Blocking(f.says)
	return f
}

func (f federated) quorum(n int) Bool { return f.quorums[n] }
func (f federated) blocks(n int) Bool { return f.blocking[n] }

func (f federated) quorumWith(n int) Bool {
	says := append([]Bool(nil), f.says...)
	says[n] = Truth(true)
	return f.network.Quorums(says, f.lies)[n]
}
