package scp_test

import (
	"testing"

	"github.com/bmc/bmc/internal/checktest"
)

// The depths were found with ABC on a separate circuit, and several also with
// TLC on the original module. Those marked "ours" have no outside source.
func TestExpectedResults(t *testing.T) {
	const allFour = "invariant=ok refinement=ok agreement=ok validity=ok"
	for _, row := range []struct {
		model string
		depth int
		want  string
		slow  bool
	}{
		{"scp validators=3 variant=as-written", 12, "invariant=2", false},
		{"scp validators=3", 12, allFour + " confirmed=9 committed=ok", false},
		{"scp validators=3", 13, "committed=13", false},
		{"scp validators=3", checktest.Prove, "refinement=bad", false},
		{"scp", 12, allFour + " confirmed=10 committed=ok", false},
		{"scp", 14, "committed=14", false},
		{"scp", checktest.Prove, "refinement=bad", false},
		{"scp validators=7", 12, allFour + " confirmed=ok", false},
		{"scp validators=7", 14, "confirmed=14", false},
		{"scp validators=2 faulty=0 quorum=1", 14, "agreement=13", false},
		{"scp validators=3 faulty=1 quorum=2", 15, "agreement=14", false},
		{"scp validators=3 max-counter=1", checktest.Prove, allFour, false},
		{"scp max-counter=1", checktest.Prove, allFour, false},
		{"scp validators=3 variant=repaired", checktest.Prove, allFour, true},
		{"scp variant=repaired", checktest.Prove, allFour + " committed=bad", false},

		{"scp validators=3", 26, "refinement=21", true},                        // ours
		{"scp validators=3 faulty=1 quorum=1", 6, "validity=3", false},         // ours
		{"scp-abstract max-counter=1", checktest.Prove, "invariant=ok", false}, // ours
		{"scp-abstract", checktest.Prove, "agreement=ok", false},
		{"scp-abstract", 12, "invariant=5 externalized=5", false},        // ours
		{"scp-abstract validators=2 quorum=1", 12, "agreement=4", false}, // ours
	} {
		t.Run(row.model+" "+row.want, func(t *testing.T) {
			if row.slow {
				checktest.Slow(t)
			}
			checktest.Expect(t, checktest.Build(t, row.model), row.depth, row.want)
		})
	}
}
