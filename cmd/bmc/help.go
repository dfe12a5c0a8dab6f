package main

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/bmc/bmc/internal/catalog"
	"github.com/bmc/bmc/internal/ir"
)

func (in *invocation) table() *tabwriter.Writer {
	return tabwriter.NewWriter(in.stdout, 0, 0, 2, ' ', 0)
}

func (in *invocation) writeHelp() error {
	out := in.table()
	fmt.Fprint(out, "bmc is a symbolic model checker for consensus protocols.\n\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(out, "  %s\t%s\n", c.usage(), c.summary)
	}
	fmt.Fprintf(out, "\nModels: %s. Each has flags of its own; see bmc list MODEL.\n", strings.Join(catalog.Names(), ", "))
	fmt.Fprintf(out, "\nFlags:\n%s", in.flags.FlagUsages())
	return out.Flush()
}

func (in *invocation) list(_ context.Context, operands []string) (int, error) {
	out := in.table()
	if len(operands) == 0 {
		for _, m := range catalog.Models() {
			fmt.Fprintf(out, "%s\t%s\n", m.Name, m.Summary)
		}
		return exitOK, out.Flush()
	}
	m, err := catalog.Find(operands[0])
	if err != nil {
		return 0, err
	}
	instance, err := m.Build(nil)
	if err != nil {
		return 0, err
	}
	model, err := (*ir.Handle)(instance.System).Sealed()
	if err != nil {
		return 0, err
	}
	fmt.Fprintf(out, "%s: %s\n\nFlags:\n", m.Name, m.Summary)
	for _, f := range m.Flags {
		fmt.Fprintf(out, "  --%s %s\t%s (default %s)\n", f.Name, f.Placeholder, f.Usage, f.Default)
	}
	var properties, goals []string
	for _, p := range model.Properties {
		if p.Kind == ir.Goal {
			goals = append(goals, p.Name)
		} else {
			properties = append(properties, p.Name)
		}
	}
	fmt.Fprintf(out, "\nProperties: %s\nGoals: %s\n", strings.Join(properties, ", "), strings.Join(goals, ", "))
	return exitOK, out.Flush()
}
