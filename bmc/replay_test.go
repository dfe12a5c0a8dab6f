package bmc_test

import (
	"strings"
	"testing"

	"github.com/bmc/bmc/bmc"
	. "github.com/bmc/bmc/encode"
)

// A property must hold for every value of a witness, whatever the trace gives it.
func TestReplayChoosesWitnessesAnew(t *testing.T) {
	s := NewSystem()
	x, k := Var(s, "x", Range(0, 3)), Witness(s, "k", Range(0, 3))
	s.Init(x.Eq(Const(0)))
	jump := s.Action("Jump")
	Assign(jump, x, Param(jump, Range(0, 3)))
	s.Invariant("avoids", Implies(k.Eq(Const(3)), x.Ne(k)))
	s.Eventually("visits", Or(k.Eq(Const(3)), x.Eq(k)))
	s.AlwaysEventually("returns", Or(k.Eq(Const(3)), x.Eq(k)))
	for trace, want := range map[string]string{
		`"vars": ["x"], "states": [{"x": 0}, {"x": 2}]`:                                "",
		`"vars": ["x"], "states": [{"x": 0}, {"x": 3}]`:                                "avoids",
		`"vars": ["x", "k"], "states": [{"x": 0, "k": 1}, {"x": 3, "k": 1}]`:           "avoids",
		`"vars": ["x"], "states": [{"x": 0}, {"x": 1}, {"x": 2}], "loop": 0`:           "",
		`"vars": ["x"], "states": [{"x": 0}, {"x": 1}], "loop": 0`:                     "visits returns",
		`"vars": ["x"], "states": [{"x": 0}, {"x": 1}, {"x": 2}, {"x": 0}], "loop": 2`: "returns",
		`"vars": ["x"], "states": [{"x": 0}, {"x": 1}, {"x": 2}, {"x": 0}], "loop": 3`: "returns",
	} {
		wantViolated(t, s, trace, want)
	}
}

// A hidden variable that the trace leaves out differs between the loop's two ends.
func TestReplayGoesRoundUntilHiddenVariablesRepeat(t *testing.T) {
	s := NewSystem()
	on, used := Var(s, "on", Bools()), HiddenVar(s, "used", Bools())
	s.Init(Not(on), Not(used))
	toggle := s.Action("Toggle")
	Assign(toggle, on, Not(on))
	Assign(toggle, used, Truth(true))
	s.EventuallyAlways("settles", on)
	s.AlwaysEventually("returns", on)
	wantViolated(t, s, `"vars": ["on"], "states": [{"on": false}, {"on": true}], "loop": 0`, "settles")
}

func wantViolated(t *testing.T, s *System, trace, want string) {
	t.Helper()
	run, _, err := bmc.ReadTrace(strings.NewReader("{" + trace + "}"))
	if err != nil {
		t.Fatal(err)
	}
	results, err := bmc.Replay(s, run)
	var got []string
	for _, r := range results {
		got = append(got, r.Name)
	}
	if err != nil || strings.Join(got, " ") != want {
		t.Errorf("%s: got %q and error %v, want %q", trace, got, err, want)
	}
}
