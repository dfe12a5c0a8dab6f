package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bmc/bmc/bench"
)

type benchSettings struct {
	solvers []string
	depths  []int
	repeats int
}

// benchDefaults are, for help, those that differ from a check's. Help leaves out a 0.
var benchDefaults = map[string]string{"depth": "0", "engine": "unroll", "timeout": "5s", "depths": "4,8", "solvers": "builtin,cadical,gini,z3"}

func (b *benchSettings) declare(f *pflag.FlagSet) {
	f.StringSliceVar(&b.solvers, "solvers", nil, "the solvers `A,B` to compare")
	f.IntSliceVar(&b.depths, "depths", nil, "the depths `J,K` to check")
	f.IntVar(&b.repeats, "repeats", 3, "take the median of `N` runs")
}

func (in *invocation) benchmark(ctx context.Context, models []string) (int, error) {
	plan, err := in.plan(models)
	if err != nil {
		return 0, err
	}
	format := bench.Format(cmp.Or(in.format, strings.TrimPrefix(filepath.Ext(in.output), "."), "table"))
	if in.json {
		format = bench.JSON
	} else if in.format == "" && format == "txt" {
		format = bench.Text
	}
	if err := cmp.Or(new(bench.Table).Write(io.Discard, format), in.probe(models...)); err != nil {
		return 0, err
	}
	table, err := bench.Run(ctx, plan)
	if table == nil {
		return 0, err
	}
	code := exitOK
	if err != nil && err == ctx.Err() {
		code, err = exitUnknown, nil
	}
	return code, cmp.Or(in.writeOutput(func(w io.Writer) error { return table.Write(w, format) }), err)
}

func (in *invocation) plan(models []string) (bench.Plan, error) {
	program, err := os.Executable()
	plan := bench.Plan{Program: program, Models: models, Solvers: in.bench.solvers, Depths: in.bench.depths,
		Repeats: in.bench.repeats, Limit: in.timeout, Progress: in.stderr}
	if in.bench.repeats < 1 {
		return plan, fmt.Errorf("--repeats must be at least 1, not %d", in.bench.repeats)
	}
	if in.solver != "" {
		plan.Solvers = append(plan.Solvers, in.solver)
	}
	if in.flags.Changed("depth") {
		plan.Depths = append(plan.Depths, in.depth)
	}
	if in.flags.Changed("engine") {
		plan.Engine = in.engine
	}
	given := in.modelFlags()
	if list, ok := given["validators"]; ok {
		delete(given, "validators")
		for item := range strings.SplitSeq(list, ",") {
			n, err := strconv.Atoi(item)
			if err != nil || n < 1 {
				return plan, fmt.Errorf("--validators takes positive whole numbers separated by commas, and has %q", item)
			}
			plan.Validators = append(plan.Validators, n)
		}
	}
	if in.jobs > 0 {
		given["jobs"] = strconv.Itoa(in.jobs)
	}
	if in.properties != nil {
		given["property"] = strings.Join(in.properties, ",")
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		plan.Flags = append(plan.Flags, "--"+name+"="+given[name])
	}
	in.flags.Visit(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, isList := f.Value.(pflag.SliceValue); isList {
			values = list.GetSlice()
		}
		for _, v := range values {
			if f.Name == "schedule" || slices.Contains(tlaFlags, f.Name) {
				plan.Flags = append(plan.Flags, "--"+f.Name+"="+v)
			}
		}
	})
	return plan, err
}
