package ic3

import (
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/solver"
)

// maxSpent is how many useless clauses a solver may gather, beyond the number
// of its useful ones, before it is replaced.
const maxSpent = 300

// frame lists the lemmas known to hold up to it and no further. Its oracle has
// those of the later frames too. Frame 0 is the initial states.
type frame struct {
	lemmas []*lemma
	oracle *oracle
	useful int // lemma clauses in the oracle when it was made
}

// lemma excludes a cube and all its images. The frames are symmetric, so what
// holds of the first cube holds of the rest.
type lemma struct {
	cubes      []cube
	signatures []uint64
	gone       bool // moved on, or subsumed
}

func signature(c cube) (s uint64) {
	for _, b := range c {
		s |= 1 << (uint64(b) * 0x9e3779b97f4a7c15 >> 58)
	}
	return s
}

func newLemma(cubes []cube) *lemma {
	l := &lemma{cubes: cubes, signatures: make([]uint64, len(cubes))}
	for i, c := range cubes {
		l.signatures[i] = signature(c)
	}
	return l
}

// excludes reports whether one of the lemma's cubes contains c.
func (l *lemma) excludes(c cube, sig uint64) bool {
	for i, s := range l.signatures {
		if s&^sig == 0 && circuit.Subset(l.cubes[i], c) {
			return true
		}
	}
	return false
}

func (e *engine) extend(k int) {
	for len(e.frames) <= k {
		e.frames = append(e.frames, &frame{})
	}
}

// oracle returns a frame's solver, made anew if it is missing or cluttered.
func (e *engine) oracle(k int) *oracle {
	f := e.frames[k]
	if f.oracle != nil && f.oracle.spent <= maxSpent+f.useful/2 {
		return f.oracle
	}
	f.oracle, f.useful = e.newOracle(), 0
	if k == 0 {
		f.oracle.always = []solver.Lit{e.CNF.Lit(e.Init)}
		e.AssertInitial(f.oracle, e.CNF, f.oracle.loaded)
		return f.oracle
	}
	for _, later := range e.frames[k:] {
		for _, l := range later.lemmas {
			e.tell(f, l)
			f.useful += len(l.cubes)
		}
	}
	return f.oracle
}

func (e *engine) tell(f *frame, l *lemma) {
	if f.oracle != nil {
		for _, c := range l.cubes {
			f.oracle.Add(e.excluding(c)...)
		}
	}
}

// excludedUpTo is the last frame, from the given one on, in which one lemma
// excludes c. It is less than from if there is none.
func (e *engine) excludedUpTo(c cube, from int) int {
	sig := signature(c)
	for k := len(e.frames) - 1; k >= max(from, 1); k-- {
		for _, l := range e.frames[k].lemmas {
			if l.excludes(c, sig) {
				return k
			}
		}
	}
	return from - 1
}

// publish adds a lemma of this worker's to its frames and to the board.
func (e *engine) publish(cubes []cube, k int) {
	e.add(cubes, k)
	e.board.Publish(board.Lemma{Cubes: cubes, Depth: k, From: e.ID})
}

// add puts a lemma in frames 1 to k, and drops the lemmas that it subsumes.
func (e *engine) add(cubes []cube, k int) {
	l := newLemma(cubes)
	known := 0 // frames up to this one have the very same clauses
	for j := k; j >= 1; j-- {
		f := e.frames[j]
		f.lemmas = slices.DeleteFunc(f.lemmas, func(old *lemma) bool {
			if old.gone = l.excludes(old.cubes[0], old.signatures[0]); !old.gone {
				return false
			}
			if len(old.cubes[0]) == len(cubes[0]) {
				known = max(known, j)
				return true
			}
			for _, holder := range e.frames[1 : j+1] {
				if holder.oracle != nil {
					holder.oracle.spent += len(old.cubes)
				}
			}
			return true
		})
	}
	for _, f := range e.frames[known+1 : k+1] {
		e.tell(f, l)
	}
	e.frames[k].lemmas = append(e.frames[k].lemmas, l)
}

// importLemmas takes in what other workers have published.
func (e *engine) importLemmas() {
	for _, l := range e.board.Lemmas(e.read) {
		e.read++
		if l.From != e.ID && e.excludedUpTo(l.Cubes[0], l.Depth) < l.Depth {
			e.extend(l.Depth)
			e.add(l.Cubes, l.Depth)
		}
	}
}
