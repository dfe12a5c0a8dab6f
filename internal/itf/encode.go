// Package itf writes runs in the Informal Trace Format of Apalache's ADR-015.
package itf

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/bmc/bmc/internal/value"
)

// Meta says what a trace is a trace of.
type Meta struct{ Source, Property string }

// Encode returns a run as a JSON object. Each state's action is in its "#meta".
func Encode(run *value.Run, meta Meta) []byte {
	out := Quote([]byte(`{"#meta":{"format":"ITF","source":`), meta.Source)
	out = Quote(append(out, `,"property":`...), meta.Property)
	out = list(append(out, `},"vars":[`...), run.Columns(), func(out []byte, _ int, c value.Column) []byte {
		return Quote(out, c.Name)
	})
	out = list(append(out, `],"states":[`...), run.States(), func(out []byte, i int, s value.State) []byte {
		out = fmt.Appendf(out, `{"#meta":{"index":%d`, i)
		if i > 0 {
			out = Quote(append(out, `,"action":`...), s.Action)
		}
		out = append(out, '}')
		for c, column := range run.Columns() {
			out = encode(append(Quote(append(out, ','), column.Name), ':'), c, s.Values[c])
		}
		return append(out, '}')
	})
	out = append(out, ']')
	if run.Loop() != value.NoLoop {
		out = fmt.Appendf(out, `,"loop":%d`, run.Loop())
	}
	return append(out, '}')
}

// Quote appends text as a JSON string.
func Quote(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always marshals
	return append(out, quoted...)
}

func list[T any](out []byte, items []T, write func([]byte, int, T) []byte) []byte {
	for i, item := range items {
		if i > 0 {
			out = append(out, ',')
		}
		out = write(out, i, item)
	}
	return out
}

func encode(out []byte, _ int, v value.Value) []byte {
	switch v.Kind {
	case value.Bool:
		return strconv.AppendBool(out, v.Int != 0)
	case value.Int:
		return fmt.Appendf(out, `{"#bigint":"%d"}`, v.Int)
	case value.Name, value.String:
		return Quote(out, v.Text)
	case value.Sequence:
		return append(list(append(out, '['), v.Elems, encode), ']')
	case value.Tuple:
		return append(list(append(out, `{"#tup":[`...), v.Elems, encode), "]}"...)
	case value.Set:
		return append(list(append(out, `{"#set":[`...), v.Elems, encode), "]}"...)
	case value.Map:
		return append(list(append(out, `{"#map":[`...), v.Keys, func(out []byte, i int, key value.Value) []byte {
			return append(list(append(out, '['), []value.Value{key, v.Elems[i]}, encode), ']')
		}), "]}"...)
	}
	if v.Text != "" {
		out = append(Quote(append(out, `{"tag":`...), v.Text), `,"value":`...)
		v.Text = ""
		return append(encode(out, 0, v), '}')
	}
	return append(list(append(out, '{'), v.Keys, func(out []byte, i int, key value.Value) []byte {
		return encode(append(Quote(out, key.Text), ':'), i, v.Elems[i])
	}), '}')
}
