package bmc

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/encode/aig"
	"github.com/bmc/bmc/internal/ir"
	"github.com/bmc/bmc/internal/term"
	"github.com/bmc/bmc/solver/cdcl"
)

// maxImages bounds the permutations that IC3 applies to each of its lemmas.
const maxImages = 5040

// symmetry is the part of the declared symmetry that was confirmed.
type symmetry struct {
	sorts     []int
	renamings []ir.Renaming // of as many of those sorts as maxImages allows
}

// findSymmetry confirms each symmetric sort against the model and the properties.
func (s *search) findSymmetry(ctx context.Context) {
	images := 1
	for i, sort := range s.model.Sorts {
		if !sort.Symmetric || sort.Size < 2 {
			continue
		}
		renamings := s.model.Renamings(i)
		behaves, observed := renamings != nil, true
		for _, r := range renamings {
			behaviour, byProperty := s.model.Asymmetry(r, s.properties)
			behaves = behaves && impossible(ctx, behaviour)
			observed = observed && behaves && impossible(ctx, term.Or(byProperty...))
		}
		if !behaves && ctx.Err() == nil {
			s.warnings = append(s.warnings, fmt.Sprintf("%s are declared symmetric, but the system tells them apart; checking without that symmetry", sort.Name))
		}
		if !behaves || !observed {
			continue
		}
		s.symmetry.sorts = append(s.symmetry.sorts, i)
		order := images
		for n := 2; n <= sort.Size && order <= maxImages; n++ {
			order *= n
		}
		if order <= maxImages {
			images = order
			s.symmetry.renamings = append(s.symmetry.renamings, renamings...)
		}
	}
}

// impossible reports whether t was shown false for all values of its variables.
func impossible(ctx context.Context, t term.Term) bool {
	if t.IsConst() {
		return t == term.False
	}
	c, _ := aig.Combinational(t)
	cnf, sat := c.Compact(c.Bad...), cdcl.New()
	bad := cnf.Lit(c.Bad[0])
	cnf.Load(sat, make([]bool, len(cnf.Gates)), bad)
	possible, err := sat.Solve(ctx, bad)
	return !possible && err == nil
}

// onLatches expresses the renamings as permutations of a circuit's latches. It
// returns nil if the latches that the circuit kept are not closed under them.
func (y symmetry) onLatches(p *board.Problem) [][]int {
	latchOf := map[int]int{}
	for i, l := range p.Machine.Latches {
		latchOf[l.Origin] = i
	}
	var permutations [][]int
	for _, r := range y.renamings {
		var image []int
		for _, l := range p.Machine.Latches {
			origin := l.Origin
			if origin < len(r.Cells) {
				origin = r.Cells[origin]
			}
			to, kept := latchOf[origin]
			if !kept {
				return nil
			}
			field := p.Layout.Latches[to]
			for bit := range field.Width() {
				image = append(image, field.At+bit)
			}
		}
		permutations = append(permutations, slices.Clip(image))
	}
	return permutations
}
