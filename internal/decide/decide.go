// Package decide answers single questions about terms with the built-in solver.
package decide

import (
	"context"

	"github.com/bmc/bmc/encode/aig"
	"github.com/bmc/bmc/internal/term"
	"github.com/bmc/bmc/solver/cdcl"
)

// Satisfy returns values for the variables of the Boolean t that make it true,
// or nil if there are none.
func Satisfy(ctx context.Context, t term.Term) (map[term.Term]int64, error) {
	if t == term.False {
		return nil, nil
	}
	c, fields := aig.Combinational(t)
	cnf, sat := c.Plain(c.Bad...), cdcl.New()
	goal := cnf.Lit(c.Bad[0])
	cnf.Load(sat, make([]bool, len(cnf.Gates)), goal)
	if possible, err := sat.Solve(ctx, goal); !possible {
		return nil, err
	}
	bits := make([]bool, len(c.Inputs))
	for i := range bits {
		bits[i] = sat.Value(cnf.Input(i))
	}
	values := make(map[term.Term]int64, len(fields))
	for v, f := range fields {
		values[v] = f.Read(bits)
	}
	return values, nil
}

// Surely is Satisfy with no limit on time.
func Surely(t term.Term) map[term.Term]int64 {
	values, _ := Satisfy(context.Background(), t) // only the context can fail it
	return values
}

// Impossible reports whether t was shown false for all values of its variables
// before ctx ended.
func Impossible(ctx context.Context, t term.Term) bool {
	values, err := Satisfy(ctx, t)
	return values == nil && err == nil
}
