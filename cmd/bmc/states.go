package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/tla"
)

func (in *invocation) states(ctx context.Context, operands []string) (int, error) {
	subject, err := in.prepare(ctx, operands)
	if err != nil {
		return 0, err
	}
	count, err := subject.States(ctx, bmc.Schedule(in.schedule), in.limit)
	if err != nil {
		return 0, err
	}
	code, line := exitOK, fmt.Sprintf("%d states, diameter %d", count.States, count.Diameter)
	if !count.Complete {
		code, line = exitUnknown, fmt.Sprintf("at least %d states, diameter at least %d: stopped", count.States, count.Diameter)
		if ctx.Err() == nil {
			line += " at --limit"
			in.warnOfGrowth(ctx, subject)
		}
	}
	if in.json {
		return code, json.NewEncoder(in.stdout).Encode(struct {
			Format   int    `json:"format"`
			States   int    `json:"states"`
			Diameter int    `json:"diameter"`
			Complete bool   `json:"complete"`
			Model    string `json:"model"`
		}{1, count.States, count.Diameter, count.Complete, subject.name})
	}
	_, err = fmt.Fprintln(in.stdout, line)
	return code, err
}

// warnOfGrowth names a variable for whose sake no limit may be high enough.
func (in *invocation) warnOfGrowth(ctx context.Context, s *subject) {
	if spec, ok := s.checker.(*tla.Spec); ok {
		if variable, err := spec.Growing(ctx); err == nil && variable != "" {
			in.warn(fmt.Sprintf("the values of %s keep growing; bound it with a CONSTRAINT", variable))
		}
	}
}
