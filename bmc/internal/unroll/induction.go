package unroll

import (
	"context"
	"errors"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/solver"
)

// Induction is k-induction (Sheeran, Singh and Stålmarck): if no run of fewer
// than k steps is bad, and no k distinct good states lead on to a bad one, no
// run is.
type Induction struct {
	Base Search
	Step Unrolling // from any state, with no order imposed on steps
	// Stride returns the next k to try.
	Stride func(k int) int
	// Confirm checks independently that the targets are k-inductive together.
	Confirm func(ctx context.Context, k int, targets []int) error
}

// Run works until the board's targets are settled.
func (in Induction) Run(ctx context.Context, b *board.Board) error {
	latches := make([]int, len(in.Step.Machine().Latches))
	for i := range latches {
		latches[i] = i
	}
	for k, states := 1, 0; ; k = in.Stride(k) {
		if err := in.Base.Advance(ctx, min(k-1, b.Bound)); err != nil || k > b.Bound {
			return err
		}
		for ; states <= k; states++ {
			SimplePath(in.Step, states, latches)
		}
		var open []int
		for t := range b.Targets() {
			if b.Open(t) {
				open = append(open, t)
			}
		}
		proved, err := Inductive(ctx, in.Step, k, open)
		if err == nil && len(proved) > 0 {
			err = in.Confirm(ctx, k, proved)
		}
		if err != nil {
			return err
		}
		for _, t := range proved {
			b.Clear(t, board.Forever)
		}
		if len(proved) == len(open) {
			return nil
		}
	}
}

// SimplePath requires the state after a step to differ from all before it.
func SimplePath(f Formula, step int, latches []int) {
	for other := range step {
		f.Distinct(step, other, latches)
	}
}

// Inductive returns the largest subset of the targets such that k states outside
// all of them cannot lead on to one inside any.
func Inductive(ctx context.Context, u Unrolling, k int, targets []int) ([]int, error) {
	for targets = slices.Clone(targets); len(targets) > 0; {
		asked := u.Fresh()
		some := []solver.Lit{asked.Not()}
		for _, t := range targets {
			for step := range k {
				u.Add(asked.Not(), u.Bad(step, t).Not())
			}
			some = append(some, u.Bad(k, t))
		}
		u.Add(some...)
		if found, err := u.Solve(ctx, asked); err != nil {
			return nil, err
		} else if !found {
			break
		}
		before := len(targets)
		if targets = slices.DeleteFunc(targets, func(t int) bool { return u.Value(u.Bad(k, t)) }); len(targets) == before {
			return nil, errors.New("the solver gave a false model of an induction step")
		}
		u.Add(asked.Not())
	}
	return targets, nil
}
