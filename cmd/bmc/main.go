// Command bmc is a symbolic model checker for consensus protocols.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/census"
	"github.com/bmc/bmc/tla"
)

// The exit codes, which follow TLC's.
const (
	exitOK             = 0
	exitUsage          = 2
	exitUnknown        = 3
	exitAssumption     = 10
	exitDeadlock       = 11
	exitInvariant      = 12
	exitProperty       = 13
	exitAssertion      = 14
	exitEvaluation     = 75
	exitInvariantError = 76
	exitModule         = 150
	exitConfig         = 151
	exitTooLarge       = 152
	exitFault          = 255
)

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300) // the solvers allocate little once they run
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt kills
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	in := &invocation{stdout: stdout, stderr: stderr}
	code, err := in.dispatch(ctx, args)
	if err == nil {
		return code
	}
	fmt.Fprintln(stderr, "bmc:", err)
	if errors.As(err, new(*census.Escape)) {
		return exitEvaluation
	}
	for cause, code := range map[error]int{
		bmc.ErrFault: exitFault, bmc.ErrTooLarge: exitTooLarge, tla.ErrModule: exitModule, tla.ErrConfig: exitConfig,
		tla.ErrAssumption: exitAssumption, tla.ErrEvaluation: exitEvaluation, tla.ErrAssertion: exitAssertion,
	} {
		if errors.Is(err, cause) {
			return code
		}
	}
	return exitUsage
}
