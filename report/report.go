// Package report writes the outcome of a check for people and for programs.
package report

import (
	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/value"
)

// Report is an outcome with what it is the outcome of.
type Report struct {
	Model      string
	Parameters []Parameter
	Options    bmc.Options
	bmc.Outcome

	WithStatistics bool // which differ from run to run
}

// Parameter is one setting of the model.
type Parameter struct {
	Name, Value string
	Numeric     bool // Value is an integer, and a number in JSON
}

func runOf(r bmc.Result) *value.Run { return (*value.Run)(r.Trace) }
