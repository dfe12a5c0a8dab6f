package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bmc/bmc/internal/backend"
	"github.com/bmc/bmc/internal/catalog"
)

// invocation is one run of the program.
type invocation struct {
	settings
	flags          *pflag.FlagSet
	stdout, stderr io.Writer
}

// command is a first operand that is not a model. The check has no name.
type command struct {
	name, operands, summary string
	least, most             int      // operands
	flags                   []string // besides a model's own
	takesModel              bool
	run                     func(*invocation, context.Context, []string) (int, error)
}

func commands() []command {
	return []command{
		{"", "MODEL", "check a model's properties and goals", 1, 1,
			[]string{"depth", "prove", "property", "engine", "solver", "schedule", "certificate", "timeout", "jobs", "json", "stats"}, true, (*invocation).check},
		{"list", "[MODEL]", "list the models, or one model's flags, properties and goals", 0, 1, nil, false, (*invocation).list},
		{"states", "MODEL", "count the reachable states of the compiled circuit", 1, 1,
			[]string{"limit", "timeout", "json"}, true, (*invocation).states},
		{"export", "MODEL", "write a model as DIMACS, SMT-LIB or AIGER", 1, 1,
			[]string{"format", "output", "depth", "property"}, true, (*invocation).export},
		{"bench", "[MODEL...]", "compare solvers", 0, math.MaxInt,
			[]string{"solver", "solvers", "validators", "depth", "depths", "engine", "property", "timeout", "repeats", "format", "output", "json", "jobs"}, true, (*invocation).benchmark},
		{"version", "", "print the version and the solvers found", 0, 0, nil, false, (*invocation).version},
	}
}

func (c command) usage() string {
	return strings.Join(strings.Fields("bmc "+c.name+" "+c.operands), " ")
}

func (in *invocation) dispatch(ctx context.Context, args []string) (int, error) {
	if err := in.parse(args); err != nil {
		return 0, err
	}
	c, operands := commands()[0], in.flags.Args()
	for _, named := range commands()[1:] {
		if in.flags.Arg(0) == named.name {
			c, operands = named, operands[1:]
		}
	}
	switch {
	case in.help:
		return exitOK, in.writeHelp()
	case len(operands) < c.least:
		return 0, fmt.Errorf("usage: %s, with a model from %s; see bmc --help", c.usage(), strings.Join(catalog.Names(), ", "))
	case len(operands) > c.most:
		return 0, fmt.Errorf("unexpected argument %q; usage: %s", operands[c.most], c.usage())
	}
	var stray error
	in.flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains(c.flags, f.Name) && !(c.takesModel && (isModelFlag(f) || slices.Contains(tlaFlags, f.Name))) {
			stray = fmt.Errorf("--%s does not apply to %s; see bmc --help", f.Name, c.usage())
		}
	})
	if stray != nil {
		return 0, stray
	}
	if in.flags.Changed("timeout") && c.name != "bench" { // there it limits each run
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, in.timeout)
		defer cancel()
	}
	if in.jobs > 0 {
		runtime.GOMAXPROCS(min(in.jobs, runtime.NumCPU()))
	}
	return c.run(in, ctx, operands)
}

func (in *invocation) version(context.Context, []string) (int, error) {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	out := in.table()
	fmt.Fprintf(out, "bmc %s %s %s/%s\n\nSolvers:\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	for _, name := range backend.Names() {
		found, _ := backend.Find(name)
		fmt.Fprintf(out, "  %s\t%s\n", name, cmp.Or(found.Place, "not found"))
	}
	return exitOK, out.Flush()
}
