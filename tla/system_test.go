package tla_test

import "testing"

func TestGrowingNamesTheUnboundedVariable(t *testing.T) {
	for next, want := range map[string]string{"n + 1": "n", "(n + 1) % 300": ""} {
		spec, err := load(t, module("EXTENDS Naturals\nVARIABLES n, odd\nInit == n = 0 /\\ odd = FALSE\nNext == odd' = ~odd /\\ n' = "+next), "")
		if err != nil {
			t.Fatal(err)
		}
		if got, err := spec.Growing(t.Context()); got != want || err != nil {
			t.Errorf("n' = %s: got %q, %v, want %q", next, got, err, want)
		}
	}
}
