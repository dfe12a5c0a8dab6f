package cdcl

// propagate assigns every implied literal. It returns a false clause, or noRef.
func (s *core) propagate() ref {
	values, arena := s.values, s.arena
	for s.head < len(s.trail) {
		falsified := s.trail[s.head] ^ 1
		s.head++
		ws := s.watches[falsified]
		s.pace.ticks += 1 + int64(len(ws))
		kept := 0
	watches:
		for i := 0; i < len(ws); i++ {
			w := ws[i]
			ws[kept] = w
			kept++
			value := values[w.blocker]
			if value > 0 {
				continue
			}
			c, other := w.clause, w.blocker
			if c < 0 {
				c = -c
			} else {
				lits := arena[c+header : c+header+ref(arena[c])]
				other = lits[0] ^ lits[1] ^ falsified
				if value = values[other]; value > 0 {
					ws[kept-1].blocker = other
					continue
				}
				for k := 2; k < len(lits); k++ {
					l := lits[k]
					if v := values[l]; v > 0 {
						ws[kept-1].blocker = l
						continue watches
					} else if v == unset {
						lits[0], lits[1], lits[k] = other, l, falsified
						s.watches[l] = append(s.watches[l], watch{c, other})
						kept--
						continue watches
					}
				}
			}
			if value == isFalse {
				kept += copy(ws[kept:], ws[i+1:])
				s.watches[falsified] = ws[:kept]
				return c
			}
			s.assign(other, c)
		}
		if kept != len(ws) {
			s.watches[falsified] = s.watches[falsified][:kept]
		}
	}
	return noRef
}
