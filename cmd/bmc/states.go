package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/bmc/bmc/internal/census"
	"github.com/bmc/bmc/internal/ir"
)

func (in *invocation) states(ctx context.Context, operands []string) (int, error) {
	instance, err := in.load(ctx, operands[0])
	if err != nil {
		return 0, err
	}
	in.warn(instance.Warnings)
	model, err := (*ir.Handle)(instance.System).Sealed()
	if err != nil {
		return 0, err
	}
	count, err := census.Take(ctx, model, in.limit)
	if err != nil {
		return 0, err
	}
	code, line := exitOK, fmt.Sprintf("%d states, diameter %d", count.States, count.Diameter)
	if !count.Complete {
		code, line = exitUnknown, fmt.Sprintf("at least %d states, diameter at least %d: stopped", count.States, count.Diameter)
		if count.States == in.limit {
			line += " at --limit"
		}
	}
	if in.json {
		return code, json.NewEncoder(in.stdout).Encode(struct {
			Format   int    `json:"format"`
			States   int    `json:"states"`
			Diameter int    `json:"diameter"`
			Complete bool   `json:"complete"`
			Model    string `json:"model"`
		}{1, count.States, count.Diameter, count.Complete, instance.Name})
	}
	_, err = fmt.Fprintln(in.stdout, line)
	return code, err
}
