package bmc

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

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

// search is one run of the engines on a list of properties.
type search struct {
	Options
	model      *ir.Model
	properties []*ir.Property
	symmetry   symmetry
	board      *board.Board
	warnings   []string
}

func (s *search) bound() int {
	if s.Prove {
		return board.Forever
	}
	return s.Depth
}

// run returns what is established for each property when all are settled or
// ctx ends.
func (s *search) run(ctx context.Context) ([]board.Status, error) {
	s.board, ctx = board.New(ctx, len(s.properties), s.bound(), s.replay)
	defer s.board.Stop()
	if !s.unreduced {
		s.findSymmetry(ctx)
	}
	engines := s.engines()
	faults := make([]error, len(engines))
	var group sync.WaitGroup
	for i, engine := range engines {
		group.Go(func() {
			if err := task.Guard(func() error { return engine(ctx) }); err != nil && err != ctx.Err() {
				faults[i] = err
				s.board.Stop()
			}
		})
	}
	group.Wait()
	status := make([]board.Status, len(s.properties))
	for t := range status {
		status[t] = s.board.Status(t)
	}
	return status, cmp.Or(faults...)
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
