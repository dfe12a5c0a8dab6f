package bmc

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmc/bmc/bmc/internal/board"
	"github.com/bmc/bmc/internal/decide"
	"github.com/bmc/bmc/internal/ir"
	"github.com/bmc/bmc/internal/term"
)

// maxImages bounds the permutations that IC3 applies to each of its lemmas.
const maxImages = 5040

// symmetry is the part of the declared symmetry that was confirmed.
type symmetry struct {
	sorts     []int
	renamings []ir.Renaming // of as many of those sorts as maxImages allows
	warnings  []string
}

// findSymmetry confirms each symmetric sort against the model and the properties.
func findSymmetry(ctx context.Context, m *ir.Model, properties []*ir.Property) (y symmetry) {
	if slices.ContainsFunc(properties, func(p *ir.Property) bool { return p.Lasso != nil }) {
		return y // fairness and formulas are not compared
	}
	images := 1
	for i, sort := range m.Sorts {
		if !sort.Symmetric || sort.Size < 2 {
			continue
		}
		renamings := m.Renamings(i)
		behaves, observed := renamings != nil, true
		for _, r := range renamings {
			behaviour, byProperty := m.Asymmetry(r, properties)
			behaves = behaves && decide.Impossible(decide.Briefly(ctx), behaviour)
			observed = observed && behaves && decide.Impossible(decide.Briefly(ctx), term.Or(byProperty...))
		}
		if !behaves && !m.Compiled && ctx.Err() == nil {
			y.warnings = append(y.warnings, fmt.Sprintf("%s are declared symmetric, but the system tells them apart, or may; checking without that symmetry", sort.Name))
		}
		if !behaves || !observed {
			continue
		}
		y.sorts = append(y.sorts, i)
		order := images
		for n := 2; n <= sort.Size && order <= maxImages; n++ {
			order *= n
		}
		if order <= maxImages {
			images = order
			y.renamings = append(y.renamings, renamings...)
		}
	}
	return y
}

// onLatches expresses the renamings as permutations of a circuit's latches. It
// returns nil if the latches that the circuit kept are not closed under them.
func (y symmetry) onLatches(p *board.Problem) [][]int {
	if p.Machine.Uneven {
		return nil
	}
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
