package ic3

import (
	"cmp"
	"slices"

	"github.com/bmc/bmc/internal/circuit"
)

const activityDecay = 0.99

// learn generalises a cube that is inductive at a frame, and excludes it from
// as many frames as it can. It returns the last of them.
func (e *engine) learn(c cube, frame int) int {
	c = e.generalize(c, frame)
	for frame < e.top && e.inductive(c, frame+1) {
		frame++
		c = e.core(c, frame)
	}
	for _, b := range c {
		e.activity[b] += e.bump
	}
	if e.bump /= activityDecay; e.bump > 1e100 {
		for i := range e.activity {
			e.activity[i] /= e.bump
		}
		e.bump = 1
	}
	e.publish(e.orbit(c), frame)
	return frame
}

// generalize drops the bits of c that it can, least active first.
func (e *engine) generalize(c cube, frame int) cube {
	for _, b := range slices.Backward(e.byActivity(c)) {
		at, present := slices.BinarySearch(c, b)
		if !present {
			continue
		}
		wider := slices.Delete(slices.Clone(c), at, at+1)
		if !e.mayBeInitial(wider) && e.inductive(wider, frame) {
			c = e.core(wider, frame)
		}
	}
	return c
}

// byActivity returns the bits of c, most active first.
func (e *engine) byActivity(c cube) []circuit.Bit {
	bits := slices.Clone(c)
	slices.SortFunc(bits, func(a, b circuit.Bit) int { return cmp.Compare(e.activity[b], e.activity[a]) })
	return bits
}
