package unroll

import (
	"slices"

	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/solver"
)

const trueLit = circuit.TrueLit

// Frames copies a circuit's CNF into a solver, once for each step. It copies
// only what is asked for, and folds the constants that flow from the resets.
type Frames struct {
	circuit *circuit.Circuit
	cnf     *circuit.CNF
	sat     solver.SAT
	reset   bool

	steps    [][]solver.Lit // by step and variable of the CNF; 0 until copied
	vars     int
	Literals int // copied so far

	buffer []solver.Lit
	ends   []int
}

// NewFrames starts an unrolling from the initial states if reset is set, and
// otherwise from any state that obeys the circuit's facts.
func NewFrames(c *circuit.Circuit, cnf *circuit.CNF, sat solver.SAT, reset bool) *Frames {
	f := &Frames{circuit: c, cnf: cnf, sat: sat, reset: reset, vars: 1}
	sat.Add(trueLit)
	if reset {
		f.Add(f.Wire(0, c.Init))
	}
	f.Assume(0, c.Facts)
	return f
}

// Wire is the literal of a latch, input or root after the given number of steps.
func (f *Frames) Wire(step int, w circuit.Wire) solver.Lit { return f.at(step, f.cnf.Lit(w)) }

// Bit is the literal of a bit of state after the given number of steps.
func (f *Frames) Bit(step int, b circuit.Bit) solver.Lit { return f.at(step, circuit.Now(b)) }

// Assume adds clauses over the state at a step.
func (f *Frames) Assume(step int, clauses [][]circuit.Bit) {
	for _, c := range clauses {
		lits := make([]solver.Lit, len(c))
		for i, b := range c {
			lits[i] = f.Bit(step, b)
		}
		f.Add(lits...)
	}
}

// Add adds a clause, unless it is plainly true.
func (f *Frames) Add(clause ...solver.Lit) {
	if !slices.Contains(clause, trueLit) {
		f.Literals += len(clause)
		f.sat.Add(clause...)
	}
}

// Fresh returns a new variable.
func (f *Frames) Fresh() solver.Lit {
	f.vars++
	return solver.Pos(f.vars)
}

func (f *Frames) at(step int, l solver.Lit) solver.Lit {
	for len(f.steps) <= step {
		lits := make([]solver.Lit, len(f.cnf.Gates))
		lits[trueLit.Var()] = trueLit
		f.steps = append(f.steps, lits)
	}
	v := l.Var()
	if f.steps[step][v] == 0 {
		f.steps[step][v] = f.define(step, v)
	}
	return f.steps[step][v] ^ l&1
}

func (f *Frames) define(step, v int) solver.Lit {
	if latch := v - circuit.Now(0).Var(); latch < len(f.circuit.Latches) {
		if step > 0 {
			return f.Wire(step-1, f.circuit.Latches[latch].Next)
		}
		if b, fixed := f.circuit.Initially(latch); fixed && f.reset {
			return trueLit ^ solver.Lit(b&1)
		}
	}
	gate := &f.cnf.Gates[v]
	for _, u := range gate.Reads {
		f.at(step, solver.Pos(int(u)))
	}
	if l := f.fold(f.steps[step], gate.Clauses); l != 0 {
		return l
	}
	self, start := f.Fresh(), 0
	for _, end := range f.ends {
		f.buffer[end-1] ^= self
		f.Add(f.buffer[start:end]...)
		start = end
	}
	return self
}

// fold translates a gate's clauses into f.buffer, without their constants and
// with the gate itself, which ends each, as variable 0. If they make the gate a
// constant or another literal, it returns that.
func (f *Frames) fold(lits []solver.Lit, clauses []circuit.Clause) solver.Lit {
	f.buffer, f.ends = f.buffer[:0], f.ends[:0]
	var forced [2]solver.Lit // by sign of the gate: the last literal whose falsity forces it
	var count [2]int
clauses:
	for _, c := range clauses {
		start, sign := len(f.buffer), c[len(c)-1]&1
		for _, l := range c[:len(c)-1] {
			switch l = lits[l.Var()] ^ l&1; {
			case l == trueLit || slices.Contains(f.buffer[start:], l.Not()):
				f.buffer = f.buffer[:start]
				continue clauses
			case l != trueLit.Not() && !slices.Contains(f.buffer[start:], l):
				f.buffer = append(f.buffer, l)
			}
		}
		switch len(f.buffer) - start {
		case 0:
			return trueLit ^ sign
		case 1:
			if forced[sign] = f.buffer[start]; forced[sign] == forced[sign^1].Not() {
				return forced[1]
			}
		}
		count[sign]++
		f.buffer = append(f.buffer, sign)
		f.ends = append(f.ends, len(f.buffer))
	}
	// The clauses always force one value, so a value that none forces is never taken.
	for sign, n := range count {
		if n == 0 && len(clauses) > 0 {
			return trueLit ^ solver.Lit(sign^1)
		}
	}
	return 0
}

// Trace reads a run of the given length off the solver's model.
func (f *Frames) Trace(steps int) circuit.Trace {
	value := func(step int, l solver.Lit) bool {
		return step < len(f.steps) && f.steps[step][l.Var()] != 0 && f.sat.Value(f.steps[step][l.Var()])
	}
	t := circuit.Trace{Latches: make([]bool, len(f.circuit.Latches)), Inputs: make([][]bool, steps)}
	for i := range t.Latches {
		t.Latches[i] = value(0, circuit.Now(circuit.LatchBit(i, true)))
	}
	for step := range t.Inputs {
		t.Inputs[step] = make([]bool, len(f.circuit.Inputs))
		for i := range t.Inputs[step] {
			t.Inputs[step][i] = value(step, f.cnf.Input(i))
		}
	}
	return t
}
