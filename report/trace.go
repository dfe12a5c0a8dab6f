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
				lines = notationOf(column).describe(column.Name, state.Values[c])
			default:
				lines = notationOf(column).changes(column.Name, states[i-1].Values[c], state.Values[c])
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

// notation writes a value.
type notation func(value.Value) string

func notationOf(c value.Column) notation {
	if c.TLA {
		return value.Value.TLA
	}
	return value.Value.String
}

// describe writes a map whose values are all alike as one entry, at the key *.
func (write notation) describe(name string, v value.Value) []string {
	if v.Kind == value.Map && len(v.Elems) > 1 && len(slices.CompactFunc(slices.Clone(v.Elems), value.Value.Equal)) == 1 {
		return write.describe(name+"[*]", v.Elems[0])
	}
	return []string{name + " = " + write(v)}
}

// changes lists the differences between two values of a variable.
func (write notation) changes(name string, before, after value.Value) []string {
	var lines []string
	switch {
	case before.Equal(after):
	case before.Kind == value.Set && after.Kind == value.Set:
		lines = append(write.missing(name+" -= ", before, after), write.missing(name+" += ", after, before)...)
	case before.Kind == after.Kind && after.Kind != value.Tuple && after.Text == "" && len(after.Elems) > 0 && len(before.Elems) == len(after.Elems) &&
		slices.EqualFunc(before.Keys, after.Keys, value.Value.Equal):
		for i := range after.Elems {
			key := fmt.Sprint("[", i+1, "]")
			if after.Kind == value.Map {
				key = "[" + write(after.Keys[i]) + "]"
			} else if after.Kind == value.Record {
				key = "." + after.Keys[i].Text
			}
			lines = append(lines, write.changes(name+key, before.Elems[i], after.Elems[i])...)
		}
	default:
		lines = []string{name + " = " + write(after)}
	}
	return lines
}

// missing lists, each after the prefix, the elements of set that other lacks.
func (write notation) missing(prefix string, set, other value.Value) []string {
	present := make(map[string]bool, len(other.Elems))
	for _, e := range other.Elems {
		present[write(e)] = true
	}
	var lines []string
	for _, e := range set.Elems {
		if text := write(e); !present[text] {
			lines = append(lines, prefix+text)
		}
	}
	return lines
}
