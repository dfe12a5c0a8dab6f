package ir

import (
	"fmt"
	"slices"

	"github.com/bmc/bmc/internal/term"
)

// checkScopes reports a parameter used outside its action, and a term of
// another model.
func (m *Model) checkScopes() error {
	param := make(map[term.Term]int, len(m.Params))
	for i, p := range m.Params {
		param[p.Term] = i
	}
	var walker term.Walker
	free := map[term.Term][]term.Term{} // what each term reads besides cells
	inScope := func(own []int, terms ...term.Term) bool {
		for _, t := range terms {
			walker.Walk(t, func(n term.Term) {
				if _, isParam := param[n]; isParam || n.Pool() != m.Pool {
					free[n] = []term.Term{n}
					return
				}
				for _, a := range n.Args() {
					for _, v := range free[a] {
						if !slices.Contains(free[n], v) {
							free[n] = append(free[n], v)
						}
					}
				}
			})
			for _, v := range free[t] {
				if i, isParam := param[v]; !isParam || !slices.Contains(own, i) {
					return false
				}
			}
		}
		return true
	}
	const cause = "uses a term of another system, or a parameter that is not its own"
	if !inScope(nil, m.Init) {
		return fmt.Errorf("the initial condition %s", cause)
	}
	for _, a := range m.Actions {
		if !inScope(a.Params, a.terms(a.Guard)...) {
			return fmt.Errorf("action %s %s", a.Name, cause)
		}
	}
	for _, p := range m.Properties {
		if !inScope(nil, p.Bad) || p.Mapping != nil && !inScope(nil, p.Mapping.Values...) {
			return fmt.Errorf("property %s %s", p.Name, cause)
		}
	}
	return nil
}

// terms lists a condition and then the new values of the action.
func (a *Action) terms(condition term.Term) []term.Term {
	terms := []term.Term{condition}
	for _, u := range a.Updates {
		terms = append(terms, u.Value)
	}
	return terms
}
