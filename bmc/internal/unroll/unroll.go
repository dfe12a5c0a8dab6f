// Package unroll is bounded model checking: it asks one incremental solver for
// a bad run of each length in turn, so the first that it finds is a shortest.
package unroll

import (
	"context"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/solver"
)

// maxLiterals stops the unrolling in a search with no bound, which would
// otherwise fill memory while another engine looks for the proof.
const maxLiterals = 20 << 20

type unroller struct {
	*board.Problem
	board  *board.Board
	sat    solver.SAT
	frames *Frames
}

// Run searches up to the board's bound, and posts what it establishes.
func Run(ctx context.Context, b *board.Board, p *board.Problem, sat solver.SAT) error {
	u := &unroller{Problem: p, board: b, sat: sat, frames: NewFrames(p.Circuit, p.CNF, sat, true)}
	for depth := 0; depth <= b.Bound; depth++ {
		if b.Bound == board.Forever && u.frames.Literals+depth*len(p.CNF.Gates) > maxLiterals {
			return nil
		}
		// A bad step may be idle or out of order, so those are sought first.
		if err := u.check(ctx, depth, true); err != nil {
			return err
		}
		if depth > 0 {
			u.frames.Add(u.frames.Wire(depth-1, p.Canonical))
			u.frames.Assume(depth, p.Facts)
		}
		if err := u.check(ctx, depth, false); err != nil {
			return err
		}
	}
	return nil
}

func (u *unroller) check(ctx context.Context, depth int, onStep bool) error {
	for t, target := range u.Machine.Targets {
		if target.OnStep != onStep || !u.board.Open(t) {
			continue
		}
		bad := u.frames.Wire(depth, u.Bad[t])
		err := u.board.Attempt(ctx, t, depth, func(ctx context.Context) error {
			found, err := u.sat.Solve(ctx, bad)
			if found {
				return u.board.Reach(t, u.Witness(u.frames.Trace(depth)))
			}
			if err == nil {
				u.board.Clear(t, depth)
			}
			return err
		})
		if err != nil {
			return err
		}
		if u.board.Status(t).Cleared >= depth {
			u.frames.Add(bad.Not())
		}
	}
	return nil
}
