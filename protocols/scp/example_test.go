package scp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/protocols/quorum"
	"github.com/bmc/bmc/protocols/scp"
)

func ExampleNew() {
	for _, variant := range []scp.Variant{scp.AsWritten, scp.Repaired} {
		system, err := scp.New(scp.Config{Quorums: quorum.Threshold{Validators: 3, Size: 2}, MaxCounter: 2, Values: 2, Variant: variant})
		if err != nil {
			log.Fatal(err)
		}
		outcome, err := bmc.Check(context.Background(), system, bmc.Options{Depth: 4, Properties: []string{"invariant"}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(variant, outcome.Results[0].Verdict, outcome.Results[0].Depth)
	}
	// Output:
	// as-written violated 2
	// repaired bounded 4
}
