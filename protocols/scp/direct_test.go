package scp_test

import (
	"fmt"
	"slices"
	"strings"
)

// This file is SCP read directly: plain integers, real sets of messages, and
// quorums listed as subsets. It shares no code with the model.

type ballot struct{ counter, value int }

var null = ballot{-1, 0}

func (b ballot) String() string { return fmt.Sprintf("(%d,%d)", b.counter, b.value) }
func (b ballot) less(c ballot) bool {
	return b.counter < c.counter || b.counter == c.counter && b.value < c.value
}
func (b ballot) conflictsBelow(c ballot) bool { return b.less(c) && b.value != c.value }

type message struct {
	commit           bool
	ballot, prepared ballot // a COMMIT has only prepared.counter
	a, h, c          int
}

func (m message) String() string {
	if m.commit {
		return fmt.Sprintf("COMMIT(ballot: %v, preparedCounter: %d, hCounter: %d, cCounter: %d)", m.ballot, m.prepared.counter, m.h, m.c)
	}
	return fmt.Sprintf("PREPARE(ballot: %v, prepared: %v, aCounter: %d, hCounter: %d, cCounter: %d)", m.ballot, m.prepared, m.a, m.h, m.c)
}

func votesToPrepare(b ballot, m message) bool {
	if m.commit {
		return b.value == m.ballot.value
	}
	return b.counter <= m.ballot.counter && b.value == m.ballot.value ||
		b.counter <= m.prepared.counter && b.value == m.prepared.value || b.counter < m.a
}

func acceptsPrepared(b ballot, m message) bool {
	if m.commit {
		return b.counter <= m.prepared.counter && b.value == m.ballot.value
	}
	return b.counter <= m.prepared.counter && b.value == m.prepared.value || b.counter < m.a
}

func votesToCommit(b ballot, m message) bool {
	return b.value == m.ballot.value && m.c <= b.counter && (m.commit || m.c > 0 && b.counter <= m.h)
}

func acceptsCommitted(b ballot, m message) bool {
	return m.commit && b.value == m.ballot.value && m.c <= b.counter && b.counter <= m.h
}

func votesToAbort(b ballot, m message) bool {
	return b.value != m.ballot.value && (m.commit || b.less(m.ballot))
}

func acceptsAborted(b ballot, m message) bool {
	if m.commit {
		return b.conflictsBelow(ballot{m.prepared.counter, m.ballot.value})
	}
	return b.conflictsBelow(m.prepared) || b.counter < m.a
}

func (m message) wellFormed() bool {
	switch {
	case m.commit:
		return m.c > 0 && m.c <= m.ballot.counter && m.c <= m.h
	case m.ballot.counter <= 0 || m.c > m.h:
		return false
	case m.prepared.counter == -1:
		return m.a == 0
	}
	return !m.ballot.less(m.prepared) && m.a <= m.prepared.counter
}

type node struct {
	ballot, prepared, h, c ballot
	committing             bool
	a                      int
	sent                   []message
}

type config struct {
	n, f, q, maxCounter, values int
	variant                     string
}

// world has the honest nodes first.
type world struct {
	*config
	nodes []node
}

func (c *config) start() world {
	return world{c, slices.Repeat([]node{{ballot: null, prepared: null, h: null, c: null}}, c.n)}
}

func (c *config) ballots() (all []ballot) {
	for counter := 0; counter <= c.maxCounter; counter++ {
		for value := range c.values {
			all = append(all, ballot{counter, value})
		}
	}
	return all
}

// everyMessage is the specification's set Message.
func (c *config) everyMessage() (all []message) {
	for _, b := range c.ballots() {
		for _, p := range append(c.ballots(), null) {
			for h := -1; h <= c.maxCounter; h++ {
				for cc := -1; cc <= c.maxCounter; cc++ {
					all = append(all, message{true, b, ballot{max(p.counter, 0), 0}, 0, h, cc})
					for a := 0; a <= c.maxCounter; a++ {
						all = append(all, message{false, b, p, a, h, cc})
					}
				}
			}
		}
	}
	return all
}

func (n node) said(says func(ballot, message) bool, b ballot) bool {
	return slices.ContainsFunc(n.sent, func(m message) bool { return says(b, m) })
}

// some reports whether all of some set of that size have said a thing of b.
func (w world) some(size int, says func(ballot, message) bool, b ballot) bool {
	var from func(i, needed int) bool
	from = func(i, needed int) bool {
		return needed == 0 || i < w.n && (w.nodes[i].said(says, b) && from(i+1, needed-1) || from(i+1, needed))
	}
	return from(0, size)
}

func (n *node) updatePrepared(b ballot) {
	if n.prepared.counter > -1 && n.prepared.value != b.value {
		if n.a = n.prepared.counter; n.prepared.value > b.value {
			n.a++
		}
	}
	n.prepared = b
}

func (n node) aborted(b ballot) bool { return b.counter < n.a || b.conflictsBelow(n.prepared) }

func (n node) prepareMessage(variant string) message {
	m := message{ballot: n.ballot, prepared: n.prepared, a: n.a, c: max(n.c.counter, 0)}
	switch b := n.ballot; {
	case !b.less(n.prepared):
	case b.value > n.prepared.value || n.a > b.counter:
		m.prepared.counter, m.a = b.counter, min(n.a, b.counter)
	case n.a == b.counter:
		m.prepared = b
	default:
		m.prepared.counter, m.a = b.counter-1, min(n.a, b.counter-1)
	}
	if n.h.counter > -1 && n.h.value == n.ballot.value {
		m.h = n.h.counter
	} else if variant == "as-written" {
		m.h = -1
	}
	return m
}

func (n node) confirmPrepared(b ballot, variant string) node {
	n.h = b
	if n.prepared.less(b) {
		n.updatePrepared(b)
	} else if variant == "repaired" && b.conflictsBelow(n.prepared) {
		if n.a = max(n.a, b.counter); b.value > n.prepared.value {
			n.a = max(n.a, b.counter+1)
		}
	}
	if n.c.counter > -1 && (n.aborted(n.c) || n.c.conflictsBelow(b)) {
		n.c = null
	} else if n.c.counter == -1 && b == n.ballot && !n.aborted(b) {
		n.c = b
	}
	if b.counter > 0 && n.ballot.counter < b.counter {
		n.ballot = b
	}
	return n
}

type step struct {
	label string
	sent  string
	to    world
}

func (w world) steps() (steps []step) {
	honest, blocking := w.n-w.f, w.n-w.q+1
	if w.f > 0 {
		to := world{w.config, slices.Clone(w.nodes)}
		for i := honest; i < w.n; i++ {
			to.nodes[i].sent = w.everyMessage()
		}
		steps = append(steps, step{"ByzStep", "", to})
	}
	for i, n := range w.nodes[:honest] {
		add := func(name string, next node, sent string, args ...any) {
			to, label := world{w.config, slices.Clone(w.nodes)}, fmt.Sprint(name, "(n", i+1)
			for _, arg := range args {
				label += fmt.Sprint(", ", arg)
			}
			to.nodes[i] = next
			steps = append(steps, step{label + ")", sent, to})
		}
		for _, b := range w.ballots() {
			if next := n; b.counter > max(n.ballot.counter, 0) && (n.h.counter <= 0 || b.value == n.h.value) {
				next.ballot = b
				add("IncreaseBallotCounter", next, "", b.counter)
			}
			if next := n; n.prepared.less(b) && (w.some(w.q, votesToPrepare, b) || w.some(blocking, acceptsPrepared, b)) {
				if next.updatePrepared(b); n.c.counter > -1 && next.aborted(n.c) {
					next.c = null
				}
				add("AcceptPrepared", next, "", b)
			}
			if n.h.less(b) && w.some(w.q, acceptsPrepared, b) && !(w.variant == "repaired" && n.committing) {
				add("ConfirmPrepared", n.confirmPrepared(b, w.variant), "", b)
			}
			if next := n; b == n.ballot && (!n.committing || n.h.less(b)) && (w.some(w.q, votesToCommit, b) || w.some(blocking, acceptsCommitted, b)) {
				if next.h = b; !n.committing {
					next.committing, next.c = true, b
				}
				if n.prepared.less(b) {
					next.updatePrepared(b)
				}
				add("AcceptCommitted", next, "", b)
			}
		}
		name, m := "SendPrepare", n.prepareMessage(w.variant)
		if n.committing {
			name, m = "SendCommit", message{true, n.ballot, ballot{n.prepared.counter, 0}, 0, n.h.counter, n.c.counter}
		}
		if n.committing || n.ballot.counter > 0 {
			n.sent = append(slices.Clip(n.sent), m)
			add(name, n, m.String())
		}
	}
	return steps
}

// show writes the state as the model's variables would be written.
func (w world) show() map[string]string {
	columns := map[string]func(node) string{
		"ballot":   func(n node) string { return n.ballot.String() },
		"prepared": func(n node) string { return n.prepared.String() },
		"h":        func(n node) string { return n.h.String() },
		"c":        func(n node) string { return n.c.String() },
		"aCounter": func(n node) string { return fmt.Sprint(n.a) },
		"phase":    func(n node) string { return map[bool]string{false: "PREPARE", true: "COMMIT"}[n.committing] },
		"sentMalformed": func(n node) string {
			return fmt.Sprint(slices.ContainsFunc(n.sent, func(m message) bool { return !m.wellFormed() }))
		},
	}
	for name, says := range map[string]func(ballot, message) bool{
		"votesToPrepare": votesToPrepare, "acceptsPrepared": acceptsPrepared, "votesToCommit": votesToCommit,
		"acceptsCommitted": acceptsCommitted, "votesToAbort": votesToAbort, "acceptsAborted": acceptsAborted,
	} {
		columns[name] = func(n node) string {
			var set []string
			for _, b := range w.ballots() {
				if n.said(says, b) {
					set = append(set, b.String())
				}
			}
			return "{" + strings.Join(set, ", ") + "}"
		}
	}
	shown := map[string]string{}
	for name, column := range columns {
		var entries []string
		for i, n := range w.nodes[:w.n-w.f] {
			entries = append(entries, fmt.Sprintf("n%d: %s", i+1, column(n)))
		}
		shown[name] = "[" + strings.Join(entries, ", ") + "]"
	}
	if w.f > 0 {
		shown["byzantineSent"] = fmt.Sprint(w.nodes[w.n-1].sent != nil)
	}
	return shown
}
