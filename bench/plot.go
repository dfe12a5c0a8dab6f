package bench

import (
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strings"
)

// The layout of a plot, in pixels: a row of panels for each model.
const (
	panelWidth, panelHeight = 330, 230
	left, right, top, below = 58, 22, 30, 42
	legendHeight            = 48
)

// colours are Okabe and Ito's, which stay distinct to colour-blind readers.
var colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

// panel plots a figure, on a logarithmic scale, against depth or validators.
type panel struct {
	title, xLabel, unit string
	xs                  []int
	x                   func(cell) int
	y                   func(cell) (value float64, ok bool)
	cells               []cell
}

func (t *Table) panels(model string) []panel {
	depth, n := slices.Max(t.plan.Depths), slices.Max(t.plan.Validators)
	where := func(keep func(cell) bool) []cell {
		return slices.DeleteFunc(slices.Clone(t.cells), func(c cell) bool { return c.Model != model || !keep(c) })
	}
	seconds := func(c cell) (float64, bool) {
		if c.Status == timedOut {
			return t.plan.Limit.Seconds(), true
		}
		return c.Total, c.Status == finished
	}
	megabytes := func(c cell) (float64, bool) { return float64(c.Memory) / 1e6, c.Memory > 0 }
	byValidators, deepest := func(c cell) int { return c.Validators }, where(func(c cell) bool { return c.Depth == depth })
	panels := []panel{
		{fmt.Sprintf("%s: time with %d validators", model, n), "depth", "s", t.plan.Depths,
			func(c cell) int { return c.Depth }, seconds, where(func(c cell) bool { return c.Validators == n })},
		{fmt.Sprintf("%s: time to depth %d", model, depth), "validators", "s", t.plan.Validators, byValidators, seconds, deepest},
		{fmt.Sprintf("%s: memory to depth %d", model, depth), "validators", "MB", t.plan.Validators, byValidators, megabytes, deepest},
	}
	if !slices.ContainsFunc(deepest, func(c cell) bool { return c.Validators > 0 }) {
		panels[0].title, panels[0].cells = model+": time", where(func(cell) bool { return true })
		return panels[:1]
	}
	if len(t.plan.Depths) == 1 && len(t.plan.Validators) > 1 {
		return panels[1:]
	}
	return panels
}

func (t *Table) writePlot(w io.Writer) error {
	var body strings.Builder
	for i, solver := range t.plan.Solvers {
		if !slices.ContainsFunc(t.cells, func(c cell) bool { return c.Solver == solver && c.Status != missing }) {
			solver += " (missing)"
		}
		fmt.Fprintf(&body, `<text x="%d" y="20" fill="%s" font-weight="bold">● %s</text>`+"\n", 12+140*i, colours[i%len(colours)], html.EscapeString(solver))
	}
	fmt.Fprintf(&body, `<text x="12" y="38" fill="#555">Engine %s; median of %d; a hollow point timed out at %v.</text>`+"\n",
		html.EscapeString(t.plan.Engine), t.plan.Repeats, t.plan.Limit)
	width := 140 * len(t.plan.Solvers)
	for row, model := range t.plan.Models {
		for column, p := range t.panels(model) {
			fmt.Fprintf(&body, `<g transform="translate(%d,%d)">`+"\n", column*panelWidth, legendHeight+row*panelHeight)
			p.draw(&body, t.plan.Solvers)
			body.WriteString("</g>\n")
			width = max(width, (column+1)*panelWidth)
		}
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="white"/>
%s</svg>
`, width, legendHeight+len(t.plan.Models)*panelHeight, &body)
	return err
}

func (p panel) draw(out io.Writer, solvers []string) {
	lo, hi := math.Inf(1), math.Inf(-1) // decades
	for _, c := range p.cells {
		if y, ok := p.y(c); ok {
			lo, hi = min(lo, math.Floor(math.Log10(y))), max(hi, math.Floor(math.Log10(y))+1)
		}
	}
	if lo > hi {
		lo, hi = 0, 1
	}
	yOf := func(decade float64) float64 { return top + (hi-decade)/(hi-lo)*(panelHeight-top-below) }
	xOf := func(x int) float64 { // evenly spaced, as counts such as 4, 10, 100 are not
		return left + (float64(slices.Index(p.xs, x))+0.5)/float64(len(p.xs))*(panelWidth-left-right)
	}
	fmt.Fprintf(out, `<text x="%d" y="18" font-weight="bold">%s</text>`+"\n", left, html.EscapeString(p.title))
	for decade := lo; decade <= hi; decade++ {
		fmt.Fprintf(out, `<path d="M%d %.1fH%d" stroke="#ddd"/><text x="%d" y="%.1f" text-anchor="end">%g %s</text>`+"\n",
			left, yOf(decade), panelWidth-right, left-4, yOf(decade)+4, math.Pow10(int(decade)), p.unit)
	}
	for _, x := range p.xs {
		fmt.Fprintf(out, `<text x="%.1f" y="%d" text-anchor="middle">%d</text>`+"\n", xOf(x), panelHeight-below+16, x)
	}
	fmt.Fprintf(out, `<text x="%d" y="%d" text-anchor="middle">%s</text>`+"\n", (left+panelWidth-right)/2, panelHeight-below+32, p.xLabel)
	for i, solver := range solvers {
		var line, points strings.Builder
		colour := colours[i%len(colours)]
		for _, c := range p.cells {
			if y, ok := p.y(c); ok && c.Solver == solver {
				fill := colour
				if c.Status != finished {
					fill = "white"
				}
				fmt.Fprintf(&line, "%.1f,%.1f ", xOf(p.x(c)), yOf(math.Log10(y)))
				fmt.Fprintf(&points, `<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s"/>`, xOf(p.x(c)), yOf(math.Log10(y)), fill)
			}
		}
		fmt.Fprintf(out, `<g stroke="%s" stroke-width="1.5"><polyline points="%s" fill="none"/>%s</g>`+"\n", colour, &line, &points)
	}
}
