package ir

import (
	"slices"

	"github.com/bmc/bmc/internal/term"
)

// The reductions here all spare one run: among the shortest runs to a bad
// state, the least when compared action by action in flattener.order. So they
// can be combined, and they change no shortest depth.

// orderFirstMoves lets a member of a symmetric sort move only once the member
// before it has. Otherwise swapping the two would give a lesser run.
func (f *flattener) orderFirstMoves(sorts []int) {
	moved := map[Member]int{}
	for _, sort := range sorts {
		for i := range f.Model.Sorts[sort].Size - 1 {
			moved[Member{sort, i}] = f.addFlag(-1)
		}
	}
	movers := map[Member][]term.Term{}
	for _, group := range f.groups {
		members := f.Model.Actions[group[0]].Members
		var turn []term.Term
		for at, m := range members {
			before := Member{m.Sort, m.Index - 1}
			if latch, ok := moved[before]; ok && !slices.Contains(members[:at], before) {
				turn = append(turn, f.Latches[latch].Var)
			}
		}
		for _, a := range group {
			f.selected[a] = term.And(f.selected[a], term.And(turn...))
			for _, m := range members {
				movers[m] = append(movers[m], f.selected[a])
			}
		}
	}
	for _, sort := range sorts {
		for i := range f.Model.Sorts[sort].Size - 1 {
			l := &f.Latches[moved[Member{sort, i}]]
			l.Next = term.Or(l.Var, term.Or(movers[Member{sort, i}]...))
		}
	}
}

// changes is true of a step in which an action fires and changes some cell.
func (f *flattener) changes() term.Term {
	var changed, fired []term.Term
	for _, latch := range f.latchOf {
		if latch >= 0 {
			changed = append(changed, term.Not(term.Same(f.Latches[latch].Var, f.Latches[latch].Next)))
		}
	}
	for _, a := range f.order {
		fired = append(fired, f.fires[a])
	}
	return term.And(term.Or(fired...), term.Or(changed...))
}

// orderIndependentSteps is true of a step whose action is not asleep. An action
// falls asleep when a greater one that it does not depend on is taken, and wakes
// at a step that it depends on. While asleep it could have come earlier.
func (f *flattener) orderIndependentSteps() term.Term {
	reads, writes := f.footprints()
	readers, writers := make([][]term.Term, len(f.Latches)), make([][]term.Term, len(f.Latches))
	for _, a := range f.order {
		for _, l := range reads[a] {
			readers[l] = append(readers[l], f.selected[a])
		}
		for _, l := range writes[a] {
			writers[l] = append(writers[l], f.selected[a])
		}
	}
	read, written := make([]term.Term, len(readers)), make([]term.Term, len(writers))
	for l := range readers {
		read[l], written[l] = term.Or(readers[l]...), term.Or(writers[l]...)
	}

	var awake []term.Term
	greater := term.False
	for _, a := range slices.Backward(f.order) {
		var conflicts []term.Term
		for _, l := range reads[a] {
			conflicts = append(conflicts, written[l])
		}
		for _, l := range writes[a] {
			conflicts = append(conflicts, written[l], read[l])
		}
		if greater != term.False {
			asleep := f.addFlag(-1)
			l := &f.Latches[asleep]
			l.Next = term.And(term.Not(term.Or(conflicts...)), term.Or(greater, l.Var))
			awake = append(awake, term.Implies(f.selected[a], term.And(f.fires[a], term.Not(l.Var))))
		}
		greater = term.Or(greater, f.selected[a])
	}
	return term.And(awake...)
}

// footprints lists, by action, the latches that it reads and writes.
func (f *flattener) footprints() (reads, writes [][]int) {
	latch := make(map[term.Term]int, len(f.Latches))
	for i, l := range f.Latches {
		latch[l.Var] = i
	}
	reads, writes = make([][]int, len(f.Model.Actions)), make([][]int, len(f.Model.Actions))
	for _, a := range f.order {
		action := f.Model.Actions[a]
		terms := []term.Term{f.copy.Apply(action.Enabled)}
		for _, u := range action.Updates {
			if l := f.latchOf[u.Cell]; l >= 0 && action.Enabled != term.False {
				writes[a] = append(writes[a], l)
				terms = append(terms, f.copy.Apply(u.Value))
			}
		}
		for _, v := range term.Support(terms...) {
			if l, ok := latch[v]; ok {
				reads[a] = append(reads[a], l)
			}
		}
	}
	return reads, writes
}
