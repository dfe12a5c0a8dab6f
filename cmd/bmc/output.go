package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/bmc/bmc/internal/atomicfile"
)

func (in *invocation) toStdout() bool { return in.output == "" || in.output == "-" }

// probe reports, before any search, an output that cannot be written or that would
// replace an input or another output.
func (in *invocation) probe(inputs ...string) error {
	outputs := []string{in.trace, in.report, in.certificate}
	if !in.toStdout() {
		outputs = append(outputs, in.output)
	}
	inputs = append(slices.Clip(inputs), in.tla.Config, in.modelFlags()["network"])
	outputs = slices.DeleteFunc(outputs, func(path string) bool { return path == "" })
	for i, path := range outputs {
		same := func(other string) bool {
			a, errA := os.Stat(path)
			b, errB := os.Stat(other)
			return errA == nil && errB == nil && a.Mode().IsRegular() && os.SameFile(a, b)
		}
		if slices.ContainsFunc(inputs, same) || slices.ContainsFunc(outputs[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return fmt.Errorf("cannot write %s: it is also an input, or another output", path)
		}
		if err := atomicfile.Probe(path); err != nil {
			return err
		}
	}
	return nil
}

func (in *invocation) writeOutput(write func(io.Writer) error) error {
	if in.toStdout() {
		return write(in.stdout)
	}
	return atomicfile.Write(in.output, write)
}
