package ir

import (
	"errors"
	"slices"

	"github.com/bmc/bmc/internal/term"
	"github.com/bmc/bmc/internal/value"
)

// position is a state of a run, with the move that leaves it.
type position struct {
	state []int64
	move  *Move // nil for stuttering
	next  []int64
}

// replayLasso finds the first point of a witness at which it is a fair lasso
// that violates p, reading the formula by its definition.
func (m *Model) replayLasso(r *recorder, moves []Move, p *Property) (*value.Run, error) {
	judge := lassoJudge{m.NewCursor(r.State), map[atomAt]bool{}, nil}
	for i := 0; ; i++ {
		if loop := judge.loop(r.State, p.Lasso); loop != value.NoLoop {
			return r.run(p, loop), nil
		}
		for ; i < len(moves) && !r.effective(moves[i]); i++ {
		}
		if i == len(moves) {
			return nil, errors.New("it is no fair lasso that violates the property")
		}
		from := r.State
		r.step(moves[i])
		judge.run = append(judge.run, position{from, &moves[i], r.State})
	}
}

type lassoJudge struct {
	*Cursor
	known map[atomAt]bool
	run   []position
}

type atomAt struct {
	condition term.Term
	at        int
	moving    bool
}

// loop returns where a loop starts that makes the run so far, ending in last, a
// fair model of f; or NoLoop.
func (j *lassoJudge) loop(last []int64, f *Formula) int {
	steps := j.run
	defer func() { j.run = steps }()
	for start, p := range steps {
		if slices.Equal(p.state, last) && j.fair(start) && j.truth(f, start)[0] {
			return start
		}
	}
	j.run = append(slices.Clip(steps), position{state: last})
	if j.fair(len(steps)) && j.truth(f, len(steps))[0] {
		return len(steps)
	}
	return value.NoLoop
}

func (j *lassoJudge) atom(a Atom, at int) bool {
	p, condition := j.run[at], a.Idle
	if p.move != nil {
		condition = a.on(p.move.Action)
	}
	holds, ok := j.known[atomAt{condition, at, p.move != nil}]
	if !ok {
		if j.Jump(p.state); p.move != nil {
			j.Prime(p.next)
		}
		holds = j.Holds(condition)
		j.known[atomAt{condition, at, p.move != nil}] = holds
	}
	return holds
}

func (j *lassoJudge) fair(loop int) bool {
	for _, f := range j.model.Fairness {
		taken, always, sometimes := false, true, false
		for at := loop; at < len(j.run); at++ {
			possible := j.atom(Holds(f.Possible).Atom, at)
			taken, always, sometimes = taken || j.atom(f.Taken, at), always && possible, sometimes || possible
		}
		if !taken && (always || sometimes && f.Strong) {
			return false
		}
	}
	return true
}

// truth is the value of f at each position of the lasso.
func (j *lassoJudge) truth(f *Formula, loop int) []bool {
	out := make([]bool, len(j.run))
	parts := make([][]bool, len(f.Parts))
	for i, part := range f.Parts {
		parts[i] = j.truth(part, loop)
	}
	for at := range out {
		switch f.Is {
		case IsAtom:
			out[at] = j.atom(f.Atom, at)
		case AllOf:
			out[at] = !slices.ContainsFunc(parts, func(part []bool) bool { return !part[at] })
		case AnyOf:
			out[at] = slices.ContainsFunc(parts, func(part []bool) bool { return part[at] })
		case Always:
			out[at] = !slices.Contains(parts[0][min(at, loop):], false)
		case Eventually:
			out[at] = slices.Contains(parts[0][min(at, loop):], true)
		}
	}
	return out
}
