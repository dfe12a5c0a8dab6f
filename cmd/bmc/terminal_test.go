package main

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// screen is a terminal that can move up and erase to its end.
type screen struct {
	mu    sync.Mutex
	lines []string
	row   int
}

var screenCommand = regexp.MustCompile(`\x1b\[(\d+)A|\r\x1b\[J|.*\n`)

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, command := range screenCommand.FindAllStringSubmatch(string(p), -1) {
		if up, err := strconv.Atoi(command[1]); err == nil {
			s.row = max(s.row-up, 0)
		} else if line, isText := strings.CutSuffix(command[0], "\n"); isText {
			s.lines = slices.Replace(s.lines, s.row, min(s.row+1, len(s.lines)), line)
			s.row++
		} else {
			s.lines = s.lines[:s.row]
		}
	}
	return len(p), nil
}

func (s *screen) expect(t *testing.T, want ...string) {
	t.Helper()
	synctest.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Equal(s.lines, want) {
		t.Errorf("the screen has %q, want %q", s.lines, want)
	}
}

func TestProgressIsRedrawnInPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &screen{lines: []string{"$ bmc scp"}, row: 1}
		update, stop := showProgress(s, 80)
		update("validity", 2, false)
		update("agreement", 3, false)
		time.Sleep(time.Second)
		s.expect(t, "$ bmc scp", "checking, 1.0 s", "  agreement            depth 3 cleared", "  validity             depth 2 cleared")

		update("agreement", 3, true)
		update("validity", math.MaxInt, false)
		time.Sleep(2 * time.Second)
		s.expect(t, "$ bmc scp", "checking, 3.0 s", "  agreement            trace found", "  validity             every depth cleared")

		stop()
		s.expect(t, "$ bmc scp")
	})
}

// A line that wrapped would not all be erased.
func TestProgressFitsTheWidth(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := new(screen)
		update, stop := showProgress(s, 9)
		defer stop()
		update("überschritten", 1, false)
		time.Sleep(time.Second)
		s.expect(t, "checking", "  übersc")
	})
}
