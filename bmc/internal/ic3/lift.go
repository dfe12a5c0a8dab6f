package ic3

import (
	"slices"

	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/solver"
)

// state reads the latches off a model.
func (e *engine) state(o *oracle) []bool {
	values := make([]bool, len(e.Latches))
	for i := range values {
		values[i] = o.Value(circuit.Now(circuit.LatchBit(i, true)))
	}
	return values
}

// lift widens the model of o, which makes the goals true, to a cube of states
// that all do so under the model's inputs.
func (e *engine) lift(o *oracle, goals []solver.Lit) (cube, []bool) {
	inputs := make([]bool, len(e.Inputs))
	var assumptions []solver.Lit
	inside := e.cones.of(goals)
	for i := range inputs {
		l := e.CNF.Input(i)
		if inputs[i] = o.Value(l); !inputs[i] {
			l = l.Not()
		}
		if v := l.Var(); inside[v>>6]>>(v&63)&1 != 0 {
			assumptions = append(assumptions, l)
		}
	}
	var whole cube
	for i, value := range e.state(o) {
		whole = append(whole, circuit.LatchBit(i, value))
	}
	missed := make([]solver.Lit, len(goals))
	for i, g := range goals {
		missed[i] = g.Not()
	}
	for _, b := range e.byActivity(whole) {
		assumptions = append(assumptions, circuit.Now(b))
	}
	if e.lifter.spent > maxSpent {
		e.lifter = e.newOracle()
	}
	if e.ask(e.lifter, missed, assumptions) || e.err != nil {
		return whole, inputs
	}
	return slices.DeleteFunc(whole, func(b circuit.Bit) bool { return !e.lifter.Failed(circuit.Now(b)) }), inputs
}
