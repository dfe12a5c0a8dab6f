// Package casper models binary correct-by-construction Casper (Vlad Zamfir and
// others) with the clique safety oracle, after the TLA+ module cbccasper_binary.
package casper

import (
	"cmp"
	"fmt"
	"slices"

	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/internal/roster"
)

// Variant is a reading of the specification.
type Variant string

// The variants.
const (
	// Intended is the protocol, with a bound that counts unseen faults twice.
	Intended Variant = "intended"
	// AsWritten is the module's text, with all its departures from the protocol.
	AsWritten Variant = "as-written"
	// WeakMargin is Intended with the module's bound, which counts them once.
	WeakMargin Variant = "weak-margin"
)

// Open stands for an initial value that may be either 0 or 1.
const Open = -1

// Limits on a Config.
const (
	maxValidators = 100
	maxMessages   = 32
	maxWeight     = 1_000_000
)

// Config describes the validators, which are numbered from 1.
type Config struct {
	Weights   []int
	Initial   []int // by validator: 0, 1 or Open
	Byzantine []int
	Threshold int // the weight of faults that the oracle allows for
	Messages  int // sent in a run, after which each validator finishes
	Variant   Variant
}

func (c Config) validate() error {
	n, total := len(c.Weights), 0
	problems := []error{
		roster.Within("validators", n, 1, maxValidators),
		roster.Within("messages", c.Messages, 1, maxMessages),
		roster.Known(c.Variant, Intended, AsWritten, WeakMargin),
	}
	for _, w := range c.Weights {
		problems, total = append(problems, roster.Within("a weight", w, 1, maxWeight)), total+w
	}
	problems = append(problems, roster.Within("threshold", c.Threshold, 0, total-1))
	if len(c.Initial) != n || slices.ContainsFunc(c.Initial, func(v int) bool { return v < Open || v > 1 }) {
		problems = append(problems, fmt.Errorf("initial needs a 0, a 1 or an open value for each of the %d validators", n))
	}
	for i, b := range c.Byzantine {
		if problems = append(problems, roster.Within("a Byzantine validator", b, 1, n)); slices.Contains(c.Byzantine[:i], b) {
			problems = append(problems, fmt.Errorf("validator %d is listed twice as Byzantine", b))
		}
	}
	if len(c.Byzantine) >= n {
		problems = append(problems, fmt.Errorf("at most %d of %d validators can be Byzantine", n-1, n))
	}
	return cmp.Or(problems...)
}

var zero, one, yes, no = Const(0), Const(1), Truth(true), Truth(false)

// messages is a set of messages: a flag for each position in the sequence.
type messages = []Bool

// message is a position in the sequence. Until it is sent, all of it is empty.
type message struct {
	from          []Bool // by validator
	estimate      Bool   // for 1
	justification messages
	to            []Bool // by validator, for a Byzantine sender; an honest one reaches all
}

type protocol struct {
	Config
	sys *System
	rules

	validators []int // indices, from 0
	honest     []int
	ids        []int // likewise
	nameType   Type[Enum]
	idType     Type[Int]
	names      []Enum

	count    Int
	sequence []message
	views    []messages // by validator; they follow from the sequence
	initial  []Bool
	done     []Bool
	sent     *Log
}

// rules is where the variants differ.
type rules interface {
	// vote is true when u counts for the estimate e in s.
	vote(s messages, u int, e bool) Bool
	// reliesOn is true when a may stand in a clique for e with b.
	reliesOn(s messages, a, b int, e bool) Bool
	faulty(s messages, u int) Bool
	weight(among func(u int) Bool) Int
	// mayJoin is true when u may be in a clique for e at all.
	mayJoin(s messages, u int, e bool) Bool
	// enough is true when a clique of that weight makes its estimate safe in s.
	enough(s messages, clique Int) Bool
	// equivocate gives a Byzantine validator's message, less its sender.
	equivocate(a *Action, u int) message
	// learns is true when sending or receiving m adds the earlier message id to a view.
	learns(m message, id int) Bool
}

// New returns the protocol, with the properties honest-not-faulty, agreement,
// finality, oracle-liveness and termination, and the goal declared. It leaves out
// oracle-liveness where [Config.Caveat] says so.
func New(c Config) (*System, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	p := &protocol{Config: c, sys: NewSystem(), validators: upTo(len(c.Weights)), ids: upTo(c.Messages)}
	p.honest = slices.DeleteFunc(upTo(len(c.Weights)), p.byzantine)
	if p.rules = (intended{p}); c.Variant == AsWritten {
		p.rules = asWritten{p}
	}
	p.declare()
	for _, u := range p.validators {
		p.sys.WeakFairness(p.send(u), p.finish(u))
	}
	p.properties()
	return p.sys, nil
}

func (c Config) byzantine(u int) bool { return slices.Contains(c.Byzantine, u+1) }

func upTo(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

func flags(indices []int, f func(int) Bool) []Bool {
	out := make([]Bool, len(indices))
	for i, index := range indices {
		out[i] = f(index)
	}
	return out
}

func itself(b Bool) Bool { return b }

func (p *protocol) declare() {
	s := p.sys
	p.nameType, p.idType = s.Enumeration(roster.Names("v", 1, len(p.Weights))...), Range(1, p.Messages)
	p.names = p.nameType.Values()
	p.count = Var(s, "messages", Range(0, p.Messages))
	var (
		initial       = Var(s, "initial", ArrayOf(p.nameType, Range(0, 1)))
		done          = Var(s, "done", SetOf(p.nameType))
		sender        = HiddenVar(s, "sender", ArrayOf(p.idType, SetOf(p.nameType)))
		estimate      = HiddenVar(s, "estimate", ArrayOf(p.idType, Bools()))
		justification = HiddenVar(s, "justification", ArrayOf(p.idType, SetOf(p.idType)))
		receivers     = HiddenVar(s, "receivers", ArrayOf(p.idType, SetOf(p.nameType)))
		view          = HiddenVar(s, "view", ArrayOf(p.nameType, SetOf(p.idType)))
	)
	empty := func(sets ...[]Bool) { s.Init(Not(Exists(slices.Concat(sets...), itself))) }
	s.Init(p.count.Eq(zero))
	for i, id := range p.idType.Values() {
		m := message{p.members(sender.At(id)), estimate.At(id), p.contents(justification.At(id)), p.members(receivers.At(id))}
		empty(m.from, []Bool{m.estimate}, m.justification, m.to)
		m.justification = m.justification[:i]
		p.sequence = append(p.sequence, m)
	}
	p.done = p.members(done)
	for u, name := range p.names {
		p.views, p.initial = append(p.views, p.contents(view.At(name))), append(p.initial, initial.At(name).Eq(one))
		if empty(p.views[u], p.done[u:u+1]); p.Initial[u] != Open || p.byzantine(u) {
			s.Init(initial.At(name).Eq(Const(max(p.Initial[u], 0))))
		}
	}
	p.sent = s.Log("sent", p.names...)
}

func (p *protocol) members(set Set[Enum]) []Bool {
	return flags(p.validators, func(u int) Bool { return set.Has(p.names[u]) })
}

func (p *protocol) contents(set Set[Int]) messages {
	return flags(p.ids, func(id int) Bool { return set.Has(Const(id + 1)) })
}

// setOf is the set that has the values of t whose flags are true.
func setOf[T Term](t Type[T], flags []Bool) Set[T] {
	next := -1
	return NewSet(t, func(T) Bool { next++; return flags[next] })
}
