// Command bmc is a symbolic model checker for consensus protocols.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/census"
)

// The exit codes, which follow TLC's.
const (
	exitOK         = 0
	exitUsage      = 2
	exitUnknown    = 3
	exitDeadlock   = 11
	exitInvariant  = 12
	exitProperty   = 13
	exitEvaluation = 75
	exitTooLarge   = 152
	exitFault      = 255
)

func main() {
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
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) || errors.Is(err, context.DeadlineExceeded) {
		fmt.Fprintln(stderr, "bmc: stopped before anything was established")
		return exitUnknown
	}
	fmt.Fprintln(stderr, "bmc:", err)
	switch {
	case errors.Is(err, bmc.ErrFault):
		return exitFault
	case errors.Is(err, census.ErrRange):
		return exitEvaluation
	case errors.Is(err, bmc.ErrTooLarge):
		return exitTooLarge
	}
	return exitUsage
}
