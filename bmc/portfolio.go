package bmc

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/bmc/internal/ic3"
	"github.com/bmc/bmc/bmc/internal/unroll"
	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/internal/ir"
	"github.com/bmc/bmc/internal/task"
	"github.com/bmc/bmc/internal/value"
	"github.com/bmc/bmc/solver/cdcl"
)

// maxWorkers bounds the IC3 workers, each of which holds every lemma.
const maxWorkers = 64

// search is one run of the engines on a list of properties, either all or
// none of which are about lassos.
type search struct {
	Options
	model      *ir.Model
	properties []*ir.Property
	symmetry   symmetry
	board      *board.Board
}

// run posts on the board until every property is settled or ctx ends.
func (s *search) run(ctx context.Context) error {
	s.board, ctx = board.New(ctx, len(s.properties), s.bound(), s.replay)
	defer s.board.Stop()
	if !s.unreduced && s.properties[0].Lasso == nil {
		found, err := task.Start(func() (symmetry, error) { return findSymmetry(ctx, s.model, s.properties), nil }).Wait(ctx)
		if err != nil {
			return err
		}
		s.symmetry = found
	}
	return task.All(ctx, s.engines())
}

func (s *search) replay(target int, w ir.Witness) (*value.Run, error) {
	run, err := s.model.Replay(w, s.properties[target])
	if err != nil {
		return nil, fmt.Errorf("a trace for %s does not replay: %w", s.properties[target].Name, err)
	}
	return run, nil
}

// engines lists the searches to run side by side.
func (s *search) engines() []func(context.Context) error {
	var engines []func(context.Context) error
	workers := cmp.Or(s.Jobs, runtime.GOMAXPROCS(0))
	if s.Engine != IC3 {
		workers = max(workers-1, 1)
		problem := s.compile(ir.Reductions{Slice: true, Order: true, Sorts: s.symmetry.sorts})
		engines = append(engines, func(ctx context.Context) error {
			p, err := problem.Wait(ctx)
			if err != nil {
				return err
			}
			return unroll.Run(ctx, s.board, p, cdcl.New())
		})
	}
	if s.Engine == Unroll {
		return engines
	}
	problem := s.compile(ir.Reductions{Slice: true})
	for id := range min(workers, maxWorkers) {
		engines = append(engines, func(ctx context.Context) error {
			p, err := problem.Wait(ctx)
			if err != nil {
				return err
			}
			return ic3.Run(ctx, s.board, p, ic3.Config{
				ID: id, NewSolver: cdcl.New, Symmetries: s.symmetry.onLatches(p),
				Confirm: func(ctx context.Context, cubes [][]circuit.Bit, targets []int) error {
					return s.confirm(ctx, p, cubes, targets)
				},
			})
		})
	}
	return engines
}

func (s *search) compile(reduce ir.Reductions) *task.Future[*board.Problem] {
	if s.unreduced {
		reduce = ir.Reductions{}
	}
	return task.Start(func() (*board.Problem, error) { return board.Compile(s.model.Flatten(s.properties, reduce)), nil })
}
