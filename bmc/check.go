// Package bmc checks a system's properties symbolically, up to a bound or for
// all depths. It knows no protocol.
//
// Every trace that it returns has been replayed by the term evaluator, and every
// proof re-checked by a fresh solver on the system without reductions.
package bmc

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/internal/ir"
)

// Check gives a verdict for each property and goal. If ctx ends first, that is
// no error: what is still open is Unknown, with the depth cleared so far.
func Check(ctx context.Context, system *encode.System, options Options) (*Outcome, error) {
	if system == nil {
		return nil, errors.New("there is no system to check")
	}
	if err := options.validate(); err != nil {
		return nil, err
	}
	model, err := (*ir.Handle)(system).Sealed()
	if err != nil {
		return nil, err
	}
	properties, err := options.selected(model)
	if err != nil {
		return nil, err
	}
	s := &search{Options: options, model: model, properties: properties}
	if model.Range != nil {
		s.properties = append(slices.Clip(properties), model.Range)
	}
	status, err := s.run(ctx)
	if err != nil {
		if !errors.Is(err, ErrFault) {
			err = fmt.Errorf("%w: %w", ErrFault, err)
		}
		return nil, err
	}
	return s.outcome(status)
}

// outcome turns what the engines established into verdicts.
func (s *search) outcome(status []board.Status) (*Outcome, error) {
	// No run goes on past a step that leaves a type, so nothing is known beyond one.
	horizon := board.Forever
	if s.model.Range != nil {
		horizon = status[len(status)-1].Cleared
	}
	out := &Outcome{Warnings: s.warnings}
	for i, p := range s.properties {
		r := Result{Name: p.Name, Kind: Kind(p.Kind), Verdict: Unknown, Depth: min(status[i].Cleared, horizon)}
		switch run := status[i].Run; {
		case run != nil:
			steps := len(run.States()) - 1
			if steps <= status[i].Cleared || steps > s.bound() {
				return nil, fmt.Errorf("%w: %s has a trace of %d steps, and was cleared to %d", ErrFault, p.Name, steps, status[i].Cleared)
			}
			r.Verdict, r.Trace, r.Shortest, r.Depth = Violated, (*Trace)(run), steps == r.Depth+1, steps
		case r.Kind == Range:
			continue
		case s.Prove && r.Depth == board.Forever:
			r.Verdict, r.Depth = Proved, 0
		case r.Depth >= s.bound():
			r.Verdict, r.Depth = Bounded, s.bound()
		}
		if r.Kind == Goal && r.Verdict != Unknown {
			r.Verdict = map[Verdict]Verdict{Violated: Reached, Proved: Unreachable, Bounded: Unreached}[r.Verdict]
		}
		out.Results = append(out.Results, r)
	}
	return out, nil
}
