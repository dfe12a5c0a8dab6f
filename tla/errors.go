package tla

import (
	"context"
	"errors"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/tla/internal/syntax"
)

// What an error of this package can be, besides bmc.ErrTooLarge and bmc.ErrFault.
// Its text gives the file, line and column, the cause, and the source line.
var (
	ErrModule     = errors.New("a module is wrong, or uses what is not supported")
	ErrConfig     = errors.New("the configuration is wrong, or uses what is not supported")
	ErrAssumption = errors.New("an assumption is false")
	ErrEvaluation = errors.New("an expression cannot be evaluated")
	ErrAssertion  = errors.New("an assertion fails")
)

type located struct{ cause *syntax.Error }

func (l located) Error() string { return l.cause.Error() }

func (l located) Unwrap() error {
	return map[syntax.Class]error{syntax.InModule: ErrModule, syntax.InConfig: ErrConfig, syntax.Assumption: ErrAssumption,
		syntax.Evaluation: ErrEvaluation, syntax.Assertion: ErrAssertion, syntax.TooLarge: bmc.ErrTooLarge}[l.cause.Class]
}

// catch returns the error that work panics with.
func catch(ctx context.Context, work func()) error {
	switch err := syntax.Catch(work); {
	case err == nil:
		return nil
	case err.Class == syntax.Stopped:
		return ctx.Err()
	default:
		return located{err}
	}
}
