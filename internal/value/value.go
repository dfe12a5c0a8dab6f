// Package value holds the concrete values and runs that are shown to users.
package value

import (
	"slices"
	"strconv"
	"strings"
)

// Kind tells the sorts of value apart.
type Kind uint8

// The kinds, each with the fields of Value that it uses.
const (
	Bool     Kind = iota // Int, 0 or 1
	Int                  // Int
	Name                 // Text
	Tuple                // Elems
	Set                  // Elems
	Map                  // Keys, Elems
	Record               // Keys (names), Elems, and Text as an optional tag
	String               // Text
	Sequence             // Elems
)

// Value is an immutable concrete value.
type Value struct {
	Kind  Kind
	Int   int64
	Text  string
	Keys  []Value
	Elems []Value
}

// Equal reports whether two values are the same, element by element.
func (v Value) Equal(w Value) bool {
	return v.Kind == w.Kind && v.Int == w.Int && v.Text == w.Text &&
		slices.EqualFunc(v.Keys, w.Keys, Value.Equal) && slices.EqualFunc(v.Elems, w.Elems, Value.Equal)
}

// String writes v as it appears in a text trace.
func (v Value) String() string {
	switch v.Kind {
	case Bool:
		return strconv.FormatBool(v.Int != 0)
	case Int:
		return strconv.FormatInt(v.Int, 10)
	case Name:
		return v.Text
	case String:
		return strconv.Quote(v.Text)
	case Sequence:
		return "<<" + v.join(", ") + ">>"
	case Tuple:
		return "(" + v.join(",") + ")"
	case Set:
		return "{" + v.join(", ") + "}"
	case Map:
		return "[" + v.join(", ") + "]"
	}
	return v.Text + "(" + v.join(", ") + ")"
}

func (v Value) join(separator string) string {
	parts := make([]string, len(v.Elems))
	for i, e := range v.Elems {
		parts[i] = e.String()
		if v.Keys != nil {
			parts[i] = v.Keys[i].String() + ": " + parts[i]
		}
	}
	return strings.Join(parts, separator)
}

// TLA writes v as TLC would.
func (v Value) TLA() string {
	parts := make([]string, len(v.Elems))
	for i, e := range v.Elems {
		switch parts[i] = e.TLA(); v.Kind {
		case Record:
			parts[i] = v.Keys[i].Text + " |-> " + parts[i]
		case Map:
			parts[i] = v.Keys[i].TLA() + " :> " + parts[i]
		}
	}
	switch list := strings.Join(parts, ", "); v.Kind {
	case Bool:
		return strings.ToUpper(v.String())
	case Set:
		return "{" + list + "}"
	case Sequence, Tuple:
		return "<<" + list + ">>"
	case Record:
		return "[" + list + "]"
	case Map:
		return "(" + strings.Join(parts, " @@ ") + ")"
	}
	return v.String()
}
