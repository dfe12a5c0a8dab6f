package ir

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/bmc/bmc/internal/term"
	"github.com/bmc/bmc/internal/value"
)

// Witness is an engine's claim that some run is bad.
type Witness struct {
	Initial []int64 // by cell
	Moves   []Move
}

// Move is an action with a value for each of Model.Params.
type Move struct {
	Action int
	Params []int64
}

// Cursor steps through the states of a model with the term evaluator.
type Cursor struct {
	*term.Evaluator
	model *Model
	State []int64 // by cell; change it only through the methods
}

// NewCursor returns a cursor at the given state.
func (m *Model) NewCursor(state []int64) *Cursor {
	c := &Cursor{Evaluator: term.NewEvaluator(m.Pool), model: m}
	c.Jump(state)
	return c
}

// Jump moves to a state, which the cursor keeps but never changes.
func (c *Cursor) Jump(state []int64) {
	c.State = state
	for i, cell := range c.model.Cells {
		c.Set(cell.Term, state[i])
	}
}

// Choose sets the parameters of a move and returns its action.
func (c *Cursor) Choose(move Move) *Action {
	a := c.model.Actions[move.Action]
	for _, p := range a.Params {
		c.Set(c.model.Params[p].Term, move.Params[p])
	}
	return a
}

// Prime gives the model's Primed variables, if it has any, a state.
func (c *Cursor) Prime(next []int64) {
	for i, v := range c.model.Primed {
		c.Set(v, next[i])
	}
}

// Successor is the state after the chosen action, enabled or not.
func (c *Cursor) Successor(a *Action) []int64 {
	next := slices.Clone(c.State)
	for _, u := range a.Updates {
		next[u.Cell] = c.Value(u.Value)
	}
	return next
}

func inRange(cells []Cell, values []int64) bool {
	return slices.EqualFunc(cells, values, func(c Cell, v int64) bool { return c.Term.Lo() <= v && v <= c.Term.Hi() })
}

// Replay runs a witness on the model itself, up to the first point where p is
// violated. Like a machine, it passes over moves that are not enabled. It fails
// unless what remains is a real run that violates p.
func (m *Model) Replay(w Witness, p *Property) (*value.Run, error) {
	if !inRange(m.Cells, w.Initial) {
		return nil, errors.New("its first state is out of range")
	}
	c := m.NewCursor(w.Initial)
	if !c.Holds(m.Init) {
		return nil, errors.New("its first state is not initial")
	}
	if i := slices.IndexFunc(w.Moves, func(move Move) bool { return !inRange(m.Params, move.Params) }); i >= 0 {
		return nil, fmt.Errorf("a parameter of step %d is out of range", i+1)
	}
	r := newRecorder(c)
	if p.Lasso != nil {
		return m.replayLasso(r, w.Moves, p)
	}
	bad := c.Holds(p.Bad) || c.Holds(p.BadInitial)
	for i := 0; i < len(w.Moves) && !bad; i++ {
		move := w.Moves[i]
		a := c.Choose(move)
		if bad = p.BadStep != nil && c.Holds(p.BadStep[move.Action]); bad || c.effective(move) {
			c.Prime(c.Successor(a))
			bad = bad || c.Holds(p.BadPair)
			r.step(move)
			bad = bad || c.Holds(p.Bad)
		}
	}
	if !bad {
		return nil, errors.New("it violates nothing")
	}
	return r.run(p, value.NoLoop), nil
}

// effective reports whether a move is enabled and changes the state.
func (c *Cursor) effective(move Move) bool {
	a := c.Choose(move)
	return c.Holds(a.Enabled) && !slices.Equal(c.Successor(a), c.State)
}

// recorder moves a cursor and notes what the user should see of each state.
type recorder struct {
	*Cursor
	logs   []value.Value
	states []value.State
}

func newRecorder(c *Cursor) *recorder {
	r := &recorder{Cursor: c}
	for _, l := range c.model.Logs {
		empty := slices.Repeat([]value.Value{{Kind: value.Set}}, len(l.Keys))
		r.logs = append(r.logs, value.Value{Kind: value.Map, Keys: l.Keys, Elems: empty})
	}
	r.note("", nil)
	return r
}

func (r *recorder) step(move Move) {
	a := r.Choose(move)
	label, next := r.Label(a), r.Successor(a)
	for _, e := range a.Entries {
		log, entry := &r.logs[e.Log], e.View(r.Evaluator)
		if old := log.Elems[e.Key].Elems; !slices.ContainsFunc(old, entry.Equal) {
			log.Elems = slices.Clone(log.Elems) // earlier states share the old slices
			log.Elems[e.Key].Elems = append(slices.Clip(old), entry)
		}
	}
	r.Jump(next)
	r.note(label, move.Params)
}

// Label names the chosen action with its arguments.
func (c *Cursor) Label(a *Action) string {
	if len(a.Args) == 0 {
		return a.Name
	}
	args := make([]string, len(a.Args))
	for i, view := range a.Args {
		args[i] = view(c.Evaluator).String()
	}
	return a.Name + "(" + strings.Join(args, ", ") + ")"
}

func (r *recorder) note(action string, params []int64) {
	state := value.State{Action: action, Cells: r.State, Params: params}
	for _, v := range r.model.Variables {
		state.Values = append(state.Values, v.View(r.Evaluator))
	}
	state.Values = append(state.Values, r.logs...)
	r.states = append(r.states, state)
}

// run hides the witnesses that p does not read.
func (r *recorder) run(p *Property, loop int) *value.Run {
	var columns []value.Column
	read := sync.OnceValue(func() []term.Term { return term.Support(p.terms()...) })
	for _, v := range r.model.Variables {
		if v.Rigid != nil {
			v.Hidden = !slices.ContainsFunc(v.Rigid, func(t term.Term) bool { return slices.Contains(read(), t) })
		}
		columns = append(columns, v.Column)
	}
	for _, l := range r.model.Logs {
		columns = append(columns, value.Column{Name: l.Name})
	}
	return value.NewRun(columns, r.states, loop)
}
