package bmc_test

import (
	"testing"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/checktest"
)

// The engines race, so a different one may settle a property each time.
func TestThePortfolioRepeatsItself(t *testing.T) {
	system := checktest.Build(t, "abba validators=3 faulty=1 rounds=1")
	var first []bmc.Result
	for run := range 50 {
		outcome, err := bmc.Check(t.Context(), system, bmc.Options{Depth: 10, Jobs: 2 + run%3})
		if err != nil {
			t.Fatal(err)
		}
		if first == nil {
			first = outcome.Results
		}
		for i, r := range outcome.Results {
			if r.Verdict == bmc.Unknown || r.Verdict != first[i].Verdict || r.Depth != first[i].Depth {
				t.Fatalf("run %d: %s is %s at %d; at first %s at %d", run, r.Name, r.Verdict, r.Depth, first[i].Verdict, first[i].Depth)
			}
		}
	}
}
