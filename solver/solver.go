// Package solver defines what the checker asks of a SAT solver. Each package
// below it is one back end.
package solver

import (
	"context"
	"errors"
)

// ErrUnknown is the error of a solver that gave up on a question.
var ErrUnknown = errors.New("answered unknown")

// Lit is a variable or its negation. Variables are numbered from 1, as in
// DIMACS; variable v is the literal 2v, and its negation 2v+1.
type Lit int32

// Pos returns the positive literal of variable v.
func Pos(v int) Lit { return Lit(2 * v) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the number of l's variable.
func (l Lit) Var() int { return int(l >> 1) }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 != 0 }

// Clauses is anything that clauses can be added to. A variable exists from its
// first mention.
type Clauses interface {
	// Add adds a clause for good. It does not keep the slice.
	Add(clause ...Lit)
}

// SAT is an incremental solver, for use by one goroutine at a time.
type SAT interface {
	Clauses
	// Solve reports whether the clauses and assumptions can all be true. It
	// returns the context's error soon after that ends; the solver stays usable.
	Solve(ctx context.Context, assumptions ...Lit) (bool, error)
	// Value is l's value in the model of the last Solve, until the next Add.
	Value(l Lit) bool
	// Failed reports whether the last Solve needed this assumption to answer
	// false. The failed assumptions alone are unsatisfiable with the clauses.
	Failed(assumption Lit) bool
}
