package ic3

import "slices"

// propagate moves each lemma to the next frame where it holds there too. It
// returns a frame below the top that has become equal to the next, or 0.
func (e *engine) propagate() int {
	for k := 1; k < e.top && e.err == nil; k++ {
		f := e.frames[k]
		for _, l := range slices.Clone(f.lemmas) {
			if e.importLemmas(); !l.gone && !e.stillStuck(l, k) {
				e.push(l, k)
			}
		}
		if len(f.lemmas) == 0 {
			return k
		}
	}
	return 0
}

func (e *engine) push(l *lemma, k int) {
	if !e.inductive(l.cube, k+1) {
		if e.err == nil {
			l.stuck, l.checked = e.state(e.frames[k].oracle), len(e.additions)
		}
		return
	}
	if c := e.core(l.cube, k+1); len(c) < len(l.cube) {
		l = e.newLemma(c)
	}
	e.publish(l, k+1)
}

// stillStuck reports whether frame k still has the state that last kept a lemma there.
func (e *engine) stillStuck(l *lemma, k int) bool {
	if l.stuck == nil {
		return false
	}
	e.matcher.look(l.stuck)
	if slices.ContainsFunc(e.additions[l.checked:], func(a addition) bool { return a.first <= k && k <= a.last && e.matches(a.lemma) }) {
		l.stuck = nil
	}
	l.checked = len(e.additions)
	return l.stuck != nil
}
