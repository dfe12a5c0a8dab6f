package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmc/bmc/internal/value"
)

// writeTrace shows the initial state, and then what each step changes.
func writeTrace(out *strings.Builder, run *value.Run) {
	states := run.States()
	for i, state := range states {
		action := state.Action
		if i == 0 {
			action = "Initially"
		}
		fmt.Fprintf(out, "%4d  %s\n", i, action)
		for c, column := range run.Columns() {
			var lines []string
			switch {
			case column.Hidden:
			case i == 0:
				lines = describe(column.Name, state.Values[c])
			default:
				lines = changes(column.Name, states[i-1].Values[c], state.Values[c])
			}
			for _, line := range lines {
				fmt.Fprintf(out, "        %s\n", line)
			}
		}
	}
	switch loop := run.Loop(); loop {
	case value.NoLoop:
	case len(states) - 1:
		out.WriteString("      The run stays in this state for ever.\n")
	default:
		fmt.Fprintf(out, "      This is state %d again: steps %d to %d repeat for ever.\n", loop, loop+1, len(states)-1)
	}
}

// describe writes a map whose values are all alike as one entry, at the key *.
func describe(name string, v value.Value) []string {
	if v.Kind == value.Map && len(v.Elems) > 1 && len(slices.CompactFunc(slices.Clone(v.Elems), value.Value.Equal)) == 1 {
		return describe(name+"[*]", v.Elems[0])
	}
	return []string{name + " = " + v.String()}
}

// changes lists the differences between two values of a variable.
func changes(name string, before, after value.Value) []string {
	var lines []string
	switch {
	case before.Equal(after):
	case before.Kind == value.Map && after.Kind == value.Map && slices.EqualFunc(before.Keys, after.Keys, value.Value.Equal):
		for i, key := range after.Keys {
			lines = append(lines, changes(name+"["+key.String()+"]", before.Elems[i], after.Elems[i])...)
		}
	case before.Kind == value.Set && after.Kind == value.Set:
		lines = append(missing(name+" -= ", before, after), missing(name+" += ", after, before)...)
	default:
		lines = []string{name + " = " + after.String()}
	}
	return lines
}

// missing lists, each after the prefix, the elements of set that other lacks.
func missing(prefix string, set, other value.Value) []string {
	var lines []string
	for _, e := range set.Elems {
		if !slices.ContainsFunc(other.Elems, e.Equal) {
			lines = append(lines, prefix+e.String())
		}
	}
	return lines
}
