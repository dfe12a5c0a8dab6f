// Package ic3 is property-directed reachability. Frame k is a set of lemmas
// that hold in every state reached within k steps. Blocking the bad states in
// frame k clears depth k, and two equal frames are an inductive invariant.
package ic3

import (
	"context"
	"math/rand/v2"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/solver"
)

// cube is a sorted conjunction of bits, never changed once it is stored.
type cube = []circuit.Bit

// Config sets up one worker.
type Config struct {
	ID        int // different for each engine on the board
	NewSolver func() solver.SAT

	// Symmetries generate a group of permutations of the latches, each of which
	// preserves the initial states and the steps.
	Symmetries [][]int

	// Confirm checks independently that the states outside all the cubes are an
	// inductive invariant that excludes the targets.
	Confirm func(ctx context.Context, cubes [][]circuit.Bit, targets []int) error
}

type engine struct {
	Config
	*board.Problem
	board *board.Board
	ctx   context.Context // of the work in hand
	err   error           // once set, queries answer that they found nothing

	frames   []*frame // other workers' lemmas may reach past top
	top      int      // the frame whose bad states are being blocked
	cones    *cones
	lifter   *oracle
	activity []float64 // by bit: its recent part in lemmas
	bump     float64
	read     int // lemmas of the board

	scratch struct{ assumptions, clause []solver.Lit }
}

// Run works until the board's targets are settled, and posts what it establishes.
func Run(ctx context.Context, b *board.Board, p *board.Problem, config Config) error {
	e := &engine{Config: config, Problem: p, board: b, cones: newCones(p), activity: make([]float64, 2*len(p.Latches)), bump: 1}
	// Workers differ only in the order that they first try the bits in.
	random := rand.New(rand.NewPCG(uint64(config.ID), 0))
	for i := range e.activity {
		e.activity[i] = random.Float64() * 1e-3
	}
	e.lifter = e.newOracle()
	for ; ; e.top++ {
		e.extend(e.top)
		e.ctx = ctx
		fixed := e.propagate()
		if e.err != nil {
			return e.err
		}
		if fixed > 0 {
			return e.prove(ctx, fixed)
		}
		for t := range p.Bad {
			if err := b.Attempt(ctx, t, b.Bound, func(ctx context.Context) error { return e.clear(ctx, t) }); err != nil {
				return err
			}
		}
		if e.top == b.Bound {
			return nil
		}
	}
}

// clear blocks every bad state of the top frame, or finds a run to one.
func (e *engine) clear(ctx context.Context, target int) error {
	e.ctx, e.err = ctx, nil
	defer func() { e.err = nil }()
	bad := e.CNF.Lit(e.Bad[target])
	for e.ask(e.oracle(e.top), nil, []solver.Lit{bad}) {
		state, _ := e.lift(e.oracle(e.top), []solver.Lit{bad})
		if first := e.block(&obligation{cube: state, frame: e.top}); first != nil {
			return e.board.Reach(target, e.Witness(e.trace(first)))
		}
	}
	if e.err == nil {
		e.board.Clear(target, e.top)
	}
	return e.err
}

// prove posts that the open targets are unreachable, as a frame is inductive.
func (e *engine) prove(ctx context.Context, fixed int) error {
	var cubes []cube
	for _, f := range e.frames[fixed:] {
		for _, l := range f.lemmas {
			cubes = append(cubes, l.cubes...)
		}
	}
	var targets []int
	for t := range e.Bad {
		if e.board.Open(t) {
			targets = append(targets, t)
		}
	}
	if err := e.Confirm(ctx, cubes, targets); err != nil {
		return err
	}
	for _, t := range targets {
		e.board.Clear(t, board.Forever)
	}
	return nil
}
