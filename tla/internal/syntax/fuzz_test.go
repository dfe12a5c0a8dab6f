package syntax

import (
	"strings"
	"testing"
)

// parses requires that a text is either accepted, or refused at a place within it.
func parses(t *testing.T, text string, class Class, parse func(*File)) {
	file := &File{Name: "input", Text: text}
	err := Catch(func() { parse(file) })
	if err == nil {
		return
	}
	if err.Class != class && err.Class != TooLarge || err.Pos.File != file || err.Cause == "" || !strings.HasPrefix(err.Error(), "input:") {
		t.Errorf("an error of class %d: %v", err.Class, err)
	}
}

func FuzzModule(f *testing.F) {
	for _, body := range []string{
		"EXTENDS Naturals\nCONSTANTS N, F(_), _ ++ _\nVARIABLE x\nASSUME A == N > \\h1F",
		"A == /\\ \\/ x' = [x EXCEPT ![1].a = @ + 1]\n        \\/ UNCHANGED <<x, y>>\n\t/\\ ENABLED B",
		`f[n \in Nat, <<a, b>> \in S \X T] == CASE n = 0 -> {y \in S : y} [] OTHER -> {"a\n" : y \in S}`,
		`RECURSIVE G(_) G(n) == LET a ++ b == [k |-> a] IN IF n THEN H(LAMBDA z : z) ELSE CHOOSE v \in [S -> [k : T]] : v`,
		`Spec == Init ∧ □[Next]_x ∧ WF_<<x>>(A) /\ \A p \in P : <><<A>>_x ~> I(p)!B`,
		"LOCAL I(p) == INSTANCE N WITH a <- p, + <- Plus\n---- MODULE N ----\n(* (* nested *) *) \\* line\n====",
		"THEOREM T == ASSUME NEW x PROVE x\n<1>1. x BY <1>2 DEF A\n<1> QED OBVIOUS\nB == lab :: 1.5",
	} {
		f.Add("---- MODULE M ----\n" + body + "\n====")
	}
	f.Fuzz(func(t *testing.T, text string) {
		parses(t, text, InModule, func(file *File) {
			if m := ParseModule(file); m.Name == "" {
				t.Error("a module without a name is accepted")
			}
		})
	})
}

func FuzzConfig(f *testing.F) {
	f.Add("SPECIFICATION Spec INVARIANTS A, B PROPERTY C CHECK_DEADLOCK FALSE")
	f.Add("CONSTANTS N = -3 S = {a, {\"b\"}, {}} F <- G Nat <- [M] Small \\o <- Join\nINIT I NEXT N")
	f.Add("(* note *) SYMMETRY P VIEW V ALIAS A \\* note\nCONSTRAINT C ACTION_CONSTRAINTS D POSTCONDITION E")
	f.Fuzz(func(t *testing.T, text string) {
		parses(t, text, InConfig, func(file *File) {
			for _, s := range ParseConfig(file).Settings {
				if (s.Value == nil) == (s.With.Name == "") {
					t.Errorf("%s needs either a value or a replacement", s.Name)
				}
			}
		})
	})
}
