package bmc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/internal/checktest"
	"github.com/bmc/bmc/internal/systemtest"
)

func mustCheck(t *testing.T, system *encode.System, options bmc.Options) *bmc.Outcome {
	t.Helper()
	outcome, err := bmc.Check(t.Context(), system, options)
	if err != nil {
		t.Fatalf("%+v: %v", options, err)
	}
	return outcome
}

func countStates(t *testing.T, system *encode.System, schedule bmc.Schedule) bmc.Count {
	t.Helper()
	count, err := bmc.States(t.Context(), system, schedule, 1e6)
	if err != nil || !count.Complete {
		t.Fatalf("%s: got %+v and error %v", schedule, count, err)
	}
	return count
}

// A parallel step may be a single action, so equal counts mean equal sets.
func TestParallelStepsReachTheSameStatesOfEveryProtocol(t *testing.T) {
	for _, model := range []string{
		"scp validators=2 max-counter=1 values=1",
		"scp validators=3 faulty=1 quorum=2 max-counter=1 values=1",
		"scp-abstract validators=2 max-counter=1 values=1",
		"abba validators=3 faulty=1 rounds=1",
		"casper initial=0,1,1 messages=4",
		"casper initial=1,0,x byzantine=3 messages=2",
		"consensus validators=4",
		"consensus variant=eager",
	} {
		t.Run(model, func(t *testing.T) {
			system := checktest.Build(t, model)
			one, many := countStates(t, system, bmc.Interleaved), countStates(t, system, bmc.Parallel)
			if many.States != one.States || many.Diameter >= one.Diameter {
				t.Errorf("interleaved gives %+v and parallel %+v; want the same states in fewer steps", one, many)
			}
		})
	}
}

// These processes read and write shared variables, so their order in a step matters.
func TestParallelStepsAgreeWithExplicitSearch(t *testing.T) {
	safety, shorter := []string{"safe0", "safe1", "refinement", "deadlock"}, 0
	for seed := range uint64(80) {
		c := systemtest.New(seed)
		if c.States > 300 { // a solver lists parallel successors, which is slow
			continue
		}
		if got := countStates(t, c.System, bmc.Parallel); got.States != c.States {
			t.Fatalf("seed %d: %d states, want %d", seed, got.States, c.States)
		}
		options := bmc.Options{Depth: c.Diameter + 1, Schedule: bmc.Parallel, Properties: safety, Engine: bmc.Unroll}
		unrolled := mustCheck(t, c.System, options).Results
		options.Engine = bmc.IC3
		for i, r := range mustCheck(t, c.System, options).Results {
			want := c.Shortest[r.Name]
			if u := unrolled[i]; u.Verdict != r.Verdict || u.Depth != r.Depth {
				t.Fatalf("seed %d: unrolling gives %+v and IC3 %+v", seed, u, r)
			}
			if (r.Trace != nil) != (want >= 0) || r.Trace != nil && (r.Depth > want || r.Trace.Steps() < want) {
				t.Fatalf("seed %d: got %+v, but explicit search gives %d", seed, r, want)
			}
			if r.Depth < want {
				shorter++
			}
		}
	}
	if shorter < 3 {
		t.Errorf("only %d traces took several actions in a step", shorter)
	}
}

func TestParallelDepthDoesNotGrowWithTheValidators(t *testing.T) {
	for model, actions := range map[string]int{"consensus validators=3": 6, "consensus validators=12": 24} {
		options := bmc.Options{Depth: 4, Schedule: bmc.Parallel}
		outcome := checktest.ExpectWith(t, checktest.Build(t, model), options, "all-decided=2")
		if got := outcome.Results[0].Trace.Steps(); got != actions {
			t.Errorf("%s: the trace has %d actions, want %d", model, got, actions)
		}
	}
}

func TestLivenessIsNeverCheckedInParallelSteps(t *testing.T) {
	system, options := checktest.Build(t, "casper initial=0,1,1"), bmc.Options{Depth: 9, Schedule: bmc.Parallel}
	for want, warns := range map[string]bool{"oracle-liveness=8": true, "agreement=ok": false} {
		warnings := checktest.ExpectWith(t, system, options, want).Warnings
		if slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "interleaved") }) != warns {
			t.Errorf("%s: warnings %q", want, warnings)
		}
	}
}

// From six alike validators on, a proof also searches with most of them in step.
func TestTeamsChangeNoVerdict(t *testing.T) {
	for _, schedule := range []bmc.Schedule{bmc.Interleaved, bmc.Parallel} {
		options := bmc.Options{Prove: true, Schedule: schedule}
		checktest.ExpectWith(t, checktest.Build(t, "consensus validators=7"), options, "agreement=ok all-decided=bad")
		checktest.ExpectWith(t, checktest.Build(t, "consensus validators=7 variant=eager"), options, "agreement=bad validity=ok")
	}
}
