package ic3

import "slices"

// propagate moves each lemma to the next frame where it holds there too. It
// returns a frame below the top that has become equal to the next, or 0.
func (e *engine) propagate() int {
	for k := 1; k < e.top && e.err == nil; k++ {
		f := e.frames[k]
		for _, l := range slices.Clone(f.lemmas) {
			e.importLemmas()
			if l.gone {
				continue
			}
			if !e.inductive(l.cubes[0], k+1) {
				continue
			}
			if c := e.core(l.cubes[0], k+1); len(c) < len(l.cubes[0]) {
				e.publish(e.orbit(c), k+1)
			} else {
				e.publish(l.cubes, k+1)
			}
		}
		if len(f.lemmas) == 0 {
			return k
		}
	}
	return 0
}
