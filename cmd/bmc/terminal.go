package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/term"
)

// terminalWidth reports whether w is a terminal that can redraw a line.
func terminalWidth(w io.Writer) (int, bool) {
	f, isFile := w.(*os.File)
	if !isFile || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return 0, false
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width, true
	}
	return 80, true
}

func useColour(w io.Writer) bool {
	_, isTerminal := terminalWidth(w)
	return isTerminal && os.Getenv("NO_COLOR") == ""
}

// showProgress keeps the elapsed time, and a line for each property, on a terminal
// until stop is called.
func showProgress(w io.Writer, width int) (update func(property string, cleared int, found bool), stop func()) {
	const mostLines = 16
	var mu sync.Mutex
	states, drawn := map[string]string{}, 0
	draw := func(lines []string) {
		text := "\r\x1b[J"
		if drawn > 0 {
			text = fmt.Sprintf("\x1b[%dA", drawn) + text
		}
		for _, line := range lines {
			text += string([]rune(line)[:min(len([]rune(line)), width-1)]) + "\n"
		}
		drawn = len(lines)
		io.WriteString(w, text)
	}
	started, ticker, done, stopped := time.Now(), time.NewTicker(200*time.Millisecond), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-done:
				if drawn > 0 {
					draw(nil)
				}
				return
			case <-ticker.C:
			}
			lines := []string{fmt.Sprintf("checking, %.1f s", time.Since(started).Seconds())}
			mu.Lock()
			for _, name := range slices.Sorted(maps.Keys(states)) {
				lines = append(lines, fmt.Sprintf("  %-20s %s", name, states[name]))
			}
			mu.Unlock()
			draw(lines[:min(len(lines), mostLines)])
		}
	}()
	update = func(property string, cleared int, found bool) {
		mu.Lock()
		defer mu.Unlock()
		if states[property] = fmt.Sprintf("depth %d cleared", cleared); found {
			states[property] = "trace found"
		} else if cleared > 1<<30 {
			states[property] = "every depth cleared"
		}
	}
	return update, func() {
		ticker.Stop()
		close(done)
		<-stopped
	}
}
