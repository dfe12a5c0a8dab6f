package ic3

import (
	"context"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/solver"
)

// coneSolver is a solver that can keep to part of the formula, and hold a
// clause for one call. The built-in solver is one.
type coneSolver interface {
	SolveCone(ctx context.Context, inside []uint64, temporary, assumptions []solver.Lit) (bool, error)
}

// oracle is a solver with one step of the circuit, loaded as it is needed.
type oracle struct {
	solver.SAT
	loaded []bool
	always []solver.Lit // roots that are asserted, and so in every cone
	guard  solver.Lit   // of the last temporary clause, if the solver needs one
	spent  int          // clauses that are no longer of use
}

func (e *engine) newOracle() *oracle {
	o := &oracle{SAT: e.NewSolver(), loaded: make([]bool, len(e.CNF.Gates))}
	e.CNF.Load(o, o.loaded, circuit.TrueLit)
	circuit.Assert(o, e.Facts)
	return o
}

// ask solves under assumptions and a temporary clause, which may be empty.
func (e *engine) ask(o *oracle, temporary, assumptions []solver.Lit) bool {
	if e.err != nil {
		return false
	}
	e.CNF.Load(o, o.loaded, temporary...)
	e.CNF.Load(o, o.loaded, assumptions...)
	var found bool
	if s, ok := o.SAT.(coneSolver); ok {
		found, e.err = s.SolveCone(e.ctx, e.cones.of(o.always, temporary, assumptions), temporary, assumptions)
		return found
	}
	if len(temporary) > 0 {
		if o.guard == 0 {
			o.guard = solver.Pos(len(o.loaded))
		} else {
			o.Add(o.guard.Not())
			o.guard += 2
			o.spent++
		}
		o.Add(append(slices.Clip(temporary), o.guard.Not())...)
		assumptions = append(slices.Clip(assumptions), o.guard)
	}
	found, e.err = o.Solve(e.ctx, assumptions...)
	return found
}

// next is the literal of a bit after the step.
func (e *engine) next(b circuit.Bit) solver.Lit {
	return e.CNF.Lit(e.Latches[b.Latch()].Next) ^ solver.Lit(b&1)
}

// excluding is the clause that rules a cube out, valid until the next call.
func (e *engine) excluding(c cube) []solver.Lit {
	clause := e.scratch.clause[:0]
	for _, b := range c {
		clause = append(clause, circuit.Now(b.Not()))
	}
	e.scratch.clause = clause
	return clause
}

// inductive reports whether no step leads into c from outside it in the frame
// before the given one. If one does, that frame's oracle holds it as its model.
func (e *engine) inductive(c cube, frame int) bool {
	bits := e.byActivity(c)
	assumptions := e.scratch.assumptions[:0]
	for _, b := range bits {
		assumptions = append(assumptions, e.next(b))
	}
	e.scratch.assumptions = assumptions
	o := e.oracle(frame - 1)
	return !e.ask(o, e.excluding(c), assumptions) && e.err == nil
}

// core shrinks c, just found inductive, to the bits that the proof used and
// enough more to exclude the initial states.
func (e *engine) core(c cube, frame int) cube {
	o := e.frames[frame-1].oracle
	var used, unused cube
	for _, b := range c {
		if o.Failed(e.next(b)) {
			used = append(used, b)
		} else {
			unused = append(unused, b)
		}
	}
	if len(unused) == 0 || !e.mayBeInitial(used) {
		return used
	}
	for _, b := range e.byActivity(unused) {
		if e.contradictsReset(b) {
			used = append(used, b)
			slices.Sort(used)
			return used
		}
	}
	return c
}

func (e *engine) contradictsReset(b circuit.Bit) bool {
	reset, fixed := e.Initially(b.Latch())
	return fixed && reset != b
}

// mayBeInitial is false only if c has no initial state.
func (e *engine) mayBeInitial(c cube) bool {
	if e.Init == circuit.True {
		return !slices.ContainsFunc(c, e.contradictsReset)
	}
	return e.initial(c) || e.err != nil
}

// initial reports whether c has an initial state, which frame 0 then holds as its model.
func (e *engine) initial(c cube) bool {
	if slices.ContainsFunc(c, e.contradictsReset) {
		return false
	}
	assumptions := make([]solver.Lit, len(c))
	for i, b := range c {
		assumptions[i] = circuit.Now(b)
	}
	return e.ask(e.oracle(0), nil, assumptions)
}

// cones caches the variables that each root of the CNF reads, as bit sets.
type cones struct {
	cnf     *circuit.CNF
	byVar   [][]uint64
	latches []uint64 // in every cone, as lemmas constrain them
	union   []uint64
}

func newCones(p *board.Problem) *cones {
	words := (len(p.CNF.Gates) + 63) / 64
	c := &cones{p.CNF, make([][]uint64, len(p.CNF.Gates)), make([]uint64, words), make([]uint64, words)}
	for latch := range p.Latches {
		c.mark(c.latches, int32(circuit.Now(circuit.LatchBit(latch, true)).Var()))
	}
	return c
}

func (c *cones) mark(set []uint64, v int32) {
	if bit := uint64(1) << (v & 63); set[v>>6]&bit == 0 {
		set[v>>6] |= bit
		for _, u := range c.cnf.Gates[v].Reads {
			c.mark(set, u)
		}
	}
}

// of is the cone of all the literals, valid until the next call.
func (c *cones) of(groups ...[]solver.Lit) []uint64 {
	union := c.union
	copy(union, c.latches)
	for _, lits := range groups {
		for _, l := range lits {
			v := l.Var()
			if union[v>>6]>>(v&63)&1 != 0 {
				continue
			}
			if c.byVar[v] == nil {
				c.byVar[v] = make([]uint64, v/64+1)
				c.mark(c.byVar[v], int32(v))
			}
			for i, word := range c.byVar[v] {
				union[i] |= word
			}
		}
	}
	return union
}
