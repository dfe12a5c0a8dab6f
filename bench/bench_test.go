package bench_test

import (
	"strings"
	"testing"

	"github.com/bmc/bmc/bench"
)

func TestEveryFormatShowsAMissingSolver(t *testing.T) {
	table, err := bench.Run(t.Context(), bench.Plan{Models: []string{"abba"}, Solvers: []string{"dimacs:no-such-solver"}, Validators: []int{4}, Depths: []int{2}})
	if err != nil {
		t.Fatal(err)
	}
	for format, want := range map[bench.Format]string{
		bench.Text: "dimacs:no-such-solver  missing  -",
		bench.CSV:  "abba,4,2,dimacs:no-such-solver,missing,,,,,\n",
		bench.JSON: `"solver":"dimacs:no-such-solver","status":"missing"}`,
		bench.SVG:  "dimacs:no-such-solver (missing)",
	} {
		var out strings.Builder
		if err := table.Write(&out, format); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: got error %v, and no %q in\n%s", format, err, want, &out)
		}
	}
}
