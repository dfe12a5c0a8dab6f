package bmc_test

import (
	"testing"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/checktest"
)

// The engines race, so a different one may settle a property each time.
func TestThePortfolioRepeatsItself(t *testing.T) {
	const want = "agreement=8 validity=ok validity-round0=ok corrupted5=ok corrupted6=ok " +
		"one-full-pre=4 one-full-main=6 main-exclusive=4 decided=5 coin-tossed=6 done=ok"
	system := checktest.Build(t, "abba validators=3 faulty=1 rounds=1")
	for run := 0; run < 50 && !t.Failed(); run++ {
		checktest.ExpectWith(t, system, bmc.Options{Depth: 10, Jobs: 2 + run%3}, want)
	}
}
