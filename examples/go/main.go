// This program models one round of quorum voting and checks it twice: with
// quorums that overlap in an honest validator, and with quorums that need not.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/bmc/bmc/bmc"
	. "github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/report"
)

// voting has three honest validators and a Byzantine one.
func voting(quorum int) *System {
	s := NewSystem()
	honest, values := s.Symmetric("a", "b", "c"), Range(0, 1)
	none := Const(-1)
	vote := Var(s, "vote", ArrayOf(honest, Range(-1, 1)))
	decision := Var(s, "decision", ArrayOf(honest, Range(-1, 1)))

	// The Byzantine validator votes for every value, so it needs no state.
	support := func(v Int) Int {
		return Count(honest.Values(), func(n Enum) Bool { return vote.At(n).Eq(v) }).Add(Const(1))
	}
	for _, n := range honest.Values() {
		s.Init(vote.At(n).Eq(none), decision.At(n).Eq(none))

		cast := s.Action("Vote", n)
		cast.Require(vote.At(n).Eq(none))
		Assign(cast, vote.At(n), Param(cast, values))

		decide := s.Action("Decide", n)
		v := Param(decide, values)
		decide.Require(decision.At(n).Eq(none), support(v).Ge(Const(quorum)))
		Assign(decide, decision.At(n), v)
	}

	decided := func(v Int) Bool {
		return Exists(honest.Values(), func(n Enum) Bool { return decision.At(n).Eq(v) })
	}
	s.Invariant("agreement", Named("at most one value is decided", Count(values.Values(), decided).Le(Const(1))))
	s.Goal("decided", Exists(values.Values(), decided))
	return s
}

func check(ctx context.Context, w io.Writer, quorum int, options bmc.Options) error {
	outcome, err := bmc.Check(ctx, voting(quorum), options)
	if err != nil {
		return err
	}
	for _, warning := range outcome.Warnings {
		fmt.Fprintln(w, "warning:", warning)
	}
	r := report.Report{Model: fmt.Sprint("voting with quorums of ", quorum), Options: options, Outcome: *outcome}
	return r.WriteText(w)
}

func run(ctx context.Context, w io.Writer) error {
	if err := check(ctx, w, 3, bmc.Options{Prove: true}); err != nil {
		return err
	}
	fmt.Fprintln(w)
	return check(ctx, w, 2, bmc.Options{Depth: 8})
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
