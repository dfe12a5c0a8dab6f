package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func output(t *testing.T) string {
	t.Helper()
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestOnlyOverlappingQuorumsAgree(t *testing.T) {
	out := strings.Join(strings.Fields(output(t)), " ")
	for _, want := range []string{
		"quorums of 3 agreement proved no violation at any depth decided reached",
		"quorums of 2 agreement violated in 4 steps, the fewest possible decided reached in 2 steps, the fewest possible",
	} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in %q", want, out)
		}
	}
	if strings.Contains(out, "warning") {
		t.Errorf("a warning in %q", out)
	}
}

func TestGuideQuotesTheProgramAndItsOutput(t *testing.T) {
	guide := read(t, "../../docs/go-models.md")
	for language, source := range map[string]string{"go": read(t, "main.go"), "text": output(t)} {
		blocks := regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(guide, -1)
		if len(blocks) == 0 {
			t.Errorf("the guide has no %s block", language)
		}
		for _, block := range blocks {
			for part := range strings.SplitSeq(block[1], "...\n") {
				if !strings.Contains(source, part) {
					t.Errorf("the guide's %s block has\n%s\nwhich is not in\n%s", language, part, source)
				}
			}
		}
	}
}
