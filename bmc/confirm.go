package bmc

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/bmc/internal/unroll"
	"github.com/bmc/bmc/encode/aig"
	"github.com/bmc/bmc/internal/circuit"
	"github.com/bmc/bmc/internal/ir"
	"github.com/bmc/bmc/solver"
	"github.com/bmc/bmc/solver/cdcl"
)

// confirmInvariant checks a proof found on the circuit p: that the states outside all the
// cubes include the initial ones, are closed under steps, and are not bad. It
// uses fresh solvers, and the model with no reduction, symmetry or gate merging.
func (s *search) confirmInvariant(ctx context.Context, p *board.Problem, cubes [][]circuit.Bit, targets []int) error {
	machine := s.model.Flatten(s.properties, ir.Reductions{Parallel: s.parallel})
	c, layout := aig.Compile(machine)
	fieldOf := map[int]circuit.Field{}
	for i, l := range machine.Latches {
		fieldOf[l.Origin] = layout.Latches[i]
	}
	var latchOf []int // by latch of p
	for _, l := range p.Machine.Latches {
		for f, bit := fieldOf[l.Origin], 0; bit < f.Width(); bit++ {
			latchOf = append(latchOf, f.At+bit)
		}
	}
	invariant := slices.Clone(c.Facts)
	for _, cube := range cubes {
		clause := make([]circuit.Bit, len(cube))
		for i, b := range cube {
			clause[i] = circuit.Bit(2*latchOf[b.Latch()]) | b.Not()&1
		}
		invariant = append(invariant, clause)
	}
	if err := checkInductive(ctx, c, invariant, targets); err != nil {
		return err
	}
	s.certificate.add(s.names(targets), func(w io.Writer) { writeInvariant(w, machine, layout, invariant[len(c.Facts):], targets) })
	return nil
}

func checkInductive(ctx context.Context, c *circuit.Circuit, invariant [][]circuit.Bit, targets []int) error {
	cnf := c.Plain(c.Roots()...)
	start, step := newProver(cnf, c.Facts), newProver(cnf, invariant)
	c.AssertInitial(start.sat, cnf, start.loaded)
	for _, clause := range invariant {
		var now, next []solver.Lit
		for _, b := range clause {
			now = append(now, circuit.Now(b.Not()))
			next = append(next, cnf.Lit(c.Latches[b.Latch()].Next)^solver.Lit(b.Not()&1))
		}
		if err := start.refute(ctx, now, "a proof's invariant does not hold initially"); err != nil {
			return err
		}
		if err := step.refute(ctx, next, "a proof's invariant is not inductive"); err != nil {
			return err
		}
	}
	for _, t := range targets {
		if err := step.refute(ctx, []solver.Lit{cnf.Lit(c.Bad[t])}, "a proof's invariant does not imply its property"); err != nil {
			return err
		}
	}
	return nil
}

// prover is a solver for one step from the states that obey some clauses.
type prover struct {
	cnf    *circuit.CNF
	sat    solver.SAT
	loaded []bool
}

func newProver(cnf *circuit.CNF, clauses [][]circuit.Bit) prover {
	p := prover{cnf, cdcl.New(), make([]bool, len(cnf.Gates))}
	circuit.Assert(p.sat, clauses)
	return p
}

func (p prover) refute(ctx context.Context, lits []solver.Lit, otherwise string) error {
	p.cnf.Load(p.sat, p.loaded, lits...)
	possible, err := p.sat.Solve(ctx, lits...)
	if possible {
		return errors.New(otherwise)
	}
	return err
}

// confirmInduction repeats both cases of a proof by k-induction with fresh
// built-in solvers, on the model with no reduction. Under a bound nothing is
// called proved, so nothing is repeated.
func (s *search) confirmInduction(ctx context.Context, k int, targets []int) error {
	if !s.Prove {
		return nil
	}
	p := board.Compile(s.model.Flatten(s.properties, ir.Reductions{Parallel: s.parallel}))
	base, step := unroll.OnSAT(p, cdcl.New(), true), unroll.OnSAT(p, cdcl.New(), false)
	cone := p.Machine.Cone(targets)
	for depth := range k {
		for _, t := range targets {
			if found, err := base.Solve(ctx, base.Bad(depth, t)); found {
				return errors.New("the base case of a proof by induction is false")
			} else if err != nil {
				return err
			}
			base.Add(base.Bad(depth, t).Not())
		}
		unroll.SimplePath(step, depth+1, cone)
	}
	proved, err := unroll.Inductive(ctx, step, k, targets)
	if err == nil && len(proved) < len(targets) {
		return errors.New("the step of a proof by induction is false")
	}
	if err == nil {
		s.certificate.add(s.names(targets), func(w io.Writer) { writeInduction(w, p.Machine, k, targets) })
	}
	return err
}
