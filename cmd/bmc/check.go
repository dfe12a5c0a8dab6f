package main

import (
	"context"
	"fmt"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/atomicfile"
	"github.com/bmc/bmc/report"
)

func (in *invocation) warn(warnings []string) {
	for _, w := range warnings {
		fmt.Fprintln(in.stderr, "bmc: warning:", w)
	}
}

func (in *invocation) check(ctx context.Context, operands []string) (int, error) {
	subject, err := in.load(ctx, operands[0])
	if err != nil {
		return 0, err
	}
	options := bmc.Options{Depth: in.depth, Prove: in.prove, Properties: in.properties, Engine: bmc.Engine(in.engine), Solver: in.solver, Schedule: bmc.Schedule(in.schedule), Jobs: in.jobs}
	outcome, err := subject.Check(ctx, options)
	if err != nil {
		return 0, err
	}
	outcome.Warnings = append(subject.warnings, outcome.Warnings...)
	in.warn(outcome.Warnings)
	r := report.Report{Model: subject.name, Parameters: subject.parameters, Options: options, Outcome: *outcome, WithStatistics: in.stats}
	if in.certificate != "" {
		atomicfile.Write(in.certificate, outcome.Certificate.Write)
	}
	if in.json {
		return exitCode(r.Results), r.WriteJSON(in.stdout)
	}
	return exitCode(r.Results), r.WriteText(in.stdout)
}

// exitCode is that of the shortest violation, and of the first among equals.
func exitCode(results []bmc.Result) int {
	code, shortest := exitOK, -1
	for _, r := range results {
		switch {
		case r.Verdict == bmc.Violated && (shortest < 0 || r.Depth < shortest):
			code, shortest = violationCode(r.Kind), r.Depth
		case r.Verdict == bmc.Unknown && r.Kind != bmc.Goal && shortest < 0:
			code = exitUnknown
		}
	}
	return code
}

func violationCode(kind bmc.Kind) int {
	switch kind {
	case bmc.Invariant:
		return exitInvariant
	case bmc.Deadlock:
		return exitDeadlock
	case bmc.Assertion:
		return exitAssertion
	case bmc.InvariantError:
		return exitInvariantError
	case bmc.Range, bmc.EvaluationError:
		return exitEvaluation
	}
	return exitProperty
}
