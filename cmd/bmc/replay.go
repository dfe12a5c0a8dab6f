package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/task"
	"github.com/bmc/bmc/report"
)

func (in *invocation) replay(ctx context.Context, operands []string) (int, error) {
	file, err := os.Open(operands[1])
	if err != nil {
		return 0, fmt.Errorf("cannot read %s: %w", operands[1], cmp.Or(errors.Unwrap(err), err))
	}
	defer file.Close()
	trace, savedFor, err := bmc.ReadTrace(file)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", operands[1], err)
	}
	subject, err := in.prepare(ctx, operands)
	if err != nil {
		return 0, err
	}
	results, err := task.Start(func() ([]bmc.Result, error) { return subject.Replay(ctx, trace, in.properties...) }).Wait(ctx)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", operands[1], err)
	}
	r := &report.Report{Model: subject.name, Parameters: subject.parameters, Options: bmc.Options{Depth: trace.Steps()}, Outcome: bmc.Outcome{Results: results}}
	code, err := in.deliver(r)
	if results == nil && !in.json {
		unit := "steps"
		if trace.Steps() == 1 {
			unit = "step"
		}
		_, failed := fmt.Fprintf(in.stdout, "The trace is a run of the model, of %d %s, and violates nothing.\n", trace.Steps(), unit)
		err = cmp.Or(err, failed)
	}
	if at := slices.IndexFunc(results, func(r bmc.Result) bool { return r.Name == savedFor }); at >= 0 {
		code = violationCode(results[at].Kind)
	}
	return code, err
}
