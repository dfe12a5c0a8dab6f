package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bmc/bmc/internal/checktest"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	localLink    = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
	outsideTool  = regexp.MustCompile(`--solver[ =](z3|cvc5|cadical|gini)\b`)
)

// TestManual runs each "$ bmc" line in a console block of the manual. The lines
// below it must be in its output, and "# exit N" gives its exit code.
func TestManual(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages: ", err)
	}
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			for _, link := range localLink.FindAllSubmatch(text, -1) {
				target := string(link[1])
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), target)); err != nil && strings.ContainsAny(target, "./") {
					t.Errorf("broken link: %v", err)
				}
			}
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllSubmatch(text, -1) {
				for _, shown := range strings.Split("\n"+string(block[1]), "\n$ ")[1:] {
					runShown(t, dir, shown)
				}
			}
		})
	}
}

func runShown(t *testing.T, dir, shown string) {
	line, expected, _ := strings.Cut(shown, "\n")
	line, exit, found := strings.Cut(line, "# exit ")
	if !found {
		exit = "0"
	}
	if tool := outsideTool.FindStringSubmatch(line); tool != nil {
		checktest.Need(t, tool[1])
	}
	words := strings.Fields(line)
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir = dir
	out, err := command.CombinedOutput()
	if strconv.Itoa(command.ProcessState.ExitCode()) != strings.TrimSpace(exit) {
		t.Errorf("%s: %v, want exit %s\n%s", line, err, exit, out)
	}
	squeezed := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	for _, want := range strings.FieldsFunc(strings.ReplaceAll(expected, "...", "\n"), func(r rune) bool { return r == '\n' }) {
		if !strings.Contains(squeezed(string(out)), squeezed(want)) {
			t.Errorf("%s: no %q in\n%s", line, want, out)
		}
	}
}
