// Package census counts the reachable states of a model's compiled circuit, one
// by one. An encoding that allows too few runs passes every check that expects
// no violation; only a count, compared with an independent one, shows it.
package census

import (
	"context"
	"errors"
	"math"

	"github.com/bmc/bmc/internal/ir"
)

// MaxLimit is the greatest limit on states.
const MaxLimit = math.MaxInt32 - 1

// ErrRange says that a reachable step takes a variable out of its type.
var ErrRange = errors.New("a reachable step takes a variable out of its type; a check shows the run")

// Count is the result of a breadth-first search.
type Count struct {
	States   int
	Diameter int  // the most steps that any state counted needs
	Complete bool // false if the limit or the context stopped the search
}

// Take counts the states of a sealed model, up to a limit. Its witnesses are no
// part of a state.
func Take(ctx context.Context, m *ir.Model, limit int) (Count, error) {
	s := newStepper(m)
	seen := newStateSet(s.words, limit)
	var count Count
	err := s.initial(ctx, seen)
	for from := 0; from < seen.len() && err == nil; {
		to := seen.len()
		for ; from < to && err == nil; from = min(from+lanes, to) {
			if err = ctx.Err(); err == nil {
				err = s.expand(ctx, seen, from, min(from+lanes, to))
			}
		}
		if seen.len() > to {
			count.Diameter++
		}
	}
	count.States, count.Complete = seen.len(), err == nil
	if err == errFull || err == ctx.Err() {
		err = nil
	}
	return count, err
}
