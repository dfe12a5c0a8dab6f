package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/bmc/bmc/internal/backend"
	"github.com/bmc/bmc/internal/catalog"
)

// settings are the flags that belong to no model.
type settings struct {
	depth, jobs, limit       int
	prove, json, help        bool
	properties               []string
	engine, solver, schedule string
	certificate              string
	format, output           string
	stats                    bool
	bench                    benchSettings
	tla                      tlaSettings
	timeout                  time.Duration
}

func (in *invocation) parse(args []string) error {
	f := pflag.NewFlagSet("bmc", pflag.ContinueOnError)
	in.flags, f.SortFlags = f, false
	f.SetOutput(io.Discard)
	f.IntVar(&in.depth, "depth", 12, "check every run of at most `K` steps")
	f.BoolVar(&in.prove, "prove", false, "no bound: prove each property, or find a violation at any depth")
	f.StringSliceVar(&in.properties, "property", nil, "check only these properties or goals, as `A,B`")
	f.StringVar(&in.engine, "engine", "auto", "search with `NAME`: auto, unroll, induction or ic3")
	f.StringVar(&in.solver, "solver", "", "solve with `NAME`: "+strings.Join(backend.Names(), ", ")+", dimacs:COMMAND or smtlib:COMMAND")
	f.StringVar(&in.schedule, "schedule", "interleaved", "what a step is, `NAME`: interleaved, or parallel for any set of validators at once")
	f.StringVar(&in.certificate, "certificate", "", "write the proofs to `FILE` as an SMT-LIB script")
	f.DurationVar(&in.timeout, "timeout", 0, "stop after this `TIME`, such as 90s or 5m")
	f.IntVar(&in.jobs, "jobs", 0, "use `N` cores (default all)")
	f.IntVar(&in.limit, "limit", 10_000_000, "states: stop counting at `N` states")
	f.BoolVar(&in.json, "json", false, "write the results as JSON")
	f.BoolVar(&in.stats, "stats", false, "also give encoding time, solving time and formula size")
	f.StringVar(&in.format, "format", "", "export: dimacs, smtlib or aiger; bench: table, csv, json or svg (`NAME`)")
	f.StringVarP(&in.output, "output", "o", "", "export, bench: write to `FILE`, whose extension can stand for --format")
	in.bench.declare(f)
	in.tla.declare(f)
	f.BoolVarP(&in.help, "help", "h", false, "show this help")
	// Flags may precede the model, so those of every model are parsed.
	for _, m := range catalog.Models() {
		for _, flag := range m.Flags {
			if f.Lookup(flag.Name) == nil {
				f.String(flag.Name, "", "")
				f.Lookup(flag.Name).Hidden = true
			}
		}
	}
	if err := f.Parse(args); err != nil {
		return in.explain(err)
	}
	switch {
	case in.prove && f.Changed("depth"):
		return errors.New("--prove has no bound; give either --prove or --depth")
	case f.Changed("jobs") && in.jobs < 1:
		return fmt.Errorf("--jobs must be at least 1, not %d", in.jobs)
	case f.Changed("timeout") && in.timeout <= 0:
		return fmt.Errorf("--timeout must be positive, such as 90s, not %v", in.timeout)
	case f.Changed("solver") && in.solver == "", f.Changed("output") && in.output == "":
		return errors.New("--solver and --output cannot be empty")
	case f.Changed("property") && len(in.properties) == 0:
		return errors.New("--property needs a name; bmc list MODEL shows them")
	}
	return nil
}

func isModelFlag(f *pflag.Flag) bool { return f.Hidden }

// modelFlags returns the flags given that belong to some model.
func (in *invocation) modelFlags() map[string]string {
	given := map[string]string{}
	in.flags.Visit(func(f *pflag.Flag) {
		if isModelFlag(f) {
			given[f.Name] = f.Value.String()
		}
	})
	return given
}

// explain adds the valid choices to a parsing error.
func (in *invocation) explain(err error) error {
	var unknown *pflag.NotExistError
	var invalid *pflag.InvalidValueError
	switch {
	case errors.As(err, &unknown):
		var names []string
		in.flags.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		slices.Sort(names)
		return fmt.Errorf("%w; choose from %s", err, strings.Join(names, ", "))
	case errors.As(err, &invalid):
		flag := invalid.GetFlag()
		wanted := map[string]string{"int": "a whole number", "intSlice": "whole numbers separated by commas", "duration": "a time such as 90s or 5m", "bool": "true or false"}
		if kind, ok := wanted[flag.Value.Type()]; ok {
			return fmt.Errorf("--%s takes %s, not %q", flag.Name, kind, invalid.GetValue())
		}
	}
	return err
}
