package casper_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/protocols/casper"
)

// The weaker bound on a clique lets a validator declare a value sooner.
func ExampleNew() {
	for _, variant := range []casper.Variant{casper.Intended, casper.WeakMargin} {
		system, err := casper.New(casper.Config{Weights: []int{6, 4, 4}, Initial: []int{1, 0, casper.Open},
			Byzantine: []int{3}, Threshold: 5, Messages: 6, Variant: variant})
		if err != nil {
			log.Fatal(err)
		}
		outcome, err := bmc.Check(context.Background(), system, bmc.Options{Depth: 6, Properties: []string{"declared"}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(variant, outcome.Results[0].Verdict, outcome.Results[0].Depth)
	}
	// Output:
	// intended reached 6
	// weak-margin reached 3
}
