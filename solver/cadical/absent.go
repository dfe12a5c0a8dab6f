//go:build !cadical

package cadical

import "github.com/bmc/bmc/solver"

// New returns an empty solver, and whether the library is linked.
func New() (solver.SAT, bool) { return nil, false }
