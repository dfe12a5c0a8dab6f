package bmc

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/bmc/bmc/bmc/internal/unroll"
	"github.com/bmc/bmc/solver"
)

// Statistics says where a check's effort went, summed over its engines.
type Statistics struct {
	Encoding time.Duration // building formulas
	Solving  time.Duration // in solvers, and in all of IC3
	Size     int           // clauses, or terms for an SMT solver
}

type meter struct {
	encoding, solving stopwatch
	size              atomic.Int64
}

type stopwatch struct{ atomic.Int64 }

func (s *stopwatch) since(start time.Time) { s.Add(int64(time.Since(start))) }

func (m *meter) statistics() Statistics {
	return Statistics{time.Duration(m.encoding.Load()), time.Duration(m.solving.Load()), int(m.size.Load())}
}

// metered is an unrolling that reports to a meter.
type metered struct {
	unroll.Unrolling
	*meter
}

func (m metered) Bad(step, target int) solver.Lit {
	defer m.encoding.since(time.Now())
	return m.Unrolling.Bad(step, target)
}

func (m metered) Canonical(step int) solver.Lit {
	defer m.encoding.since(time.Now())
	return m.Unrolling.Canonical(step)
}

func (m metered) Solve(ctx context.Context, assumptions ...solver.Lit) (bool, error) {
	defer m.solving.since(time.Now())
	return m.Unrolling.Solve(ctx, assumptions...)
}

func (m metered) Close() error {
	m.size.Add(int64(m.Size()))
	return m.Unrolling.Close()
}
