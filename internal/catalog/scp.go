package catalog

import (
	"slices"

	"github.com/bmc/bmc/encode"
	"github.com/bmc/bmc/protocols/quorum"
	"github.com/bmc/bmc/protocols/scp"
)

var scpFlags = []Flag{
	{"validators", "N", "number of validators", "4"},
	{"faulty", "F", "how many of them are Byzantine", "(N-1)/3"},
	{"quorum", "Q", "size of a quorum", "(N+F)/2+1"},
	{"max-counter", "C", "greatest ballot counter", "2"},
	{"values", "V", "number of values to choose from", "2"},
}

var scpModel = Model{
	Name:    "scp",
	Summary: "Stellar Consensus Protocol balloting, with its PREPARE and COMMIT messages",
	Flags:   append(slices.Clip(scpFlags), Flag{"variant", "NAME", "intended, as-written or repaired", "intended"}),
	build: func(a *arguments) (*encode.System, error) {
		c := scpConfig(a)
		c.Variant = scp.Variant(a.text("variant", string(scp.Intended)))
		return scp.New(c)
	},
}

var scpAbstractModel = Model{
	Name:    "scp-abstract",
	Summary: "SCP balloting as federated voting, which scp is meant to refine",
	Flags:   scpFlags,
	build:   func(a *arguments) (*encode.System, error) { return scp.Abstract(scpConfig(a)) },
}

func scpConfig(a *arguments) scp.Config {
	var q quorum.Threshold
	q.Validators = a.number("validators", 4)
	q.Faulty = a.number("faulty", (q.Validators-1)/3)
	q.Size = a.number("quorum", quorum.SmallestSafe(q.Validators, q.Faulty))
	a.warn(q.Weakness())
	return scp.Config{Quorums: q, MaxCounter: a.number("max-counter", 2), Values: a.number("values", 2)}
}
