// Package quorum describes which sets of validators can make a decision.
package quorum

import (
	"fmt"

	"github.com/bmc/bmc/encode"
)

// Threshold is the system in which any Size of the Validators form a quorum.
// Faulty of the validators are Byzantine.
type Threshold struct{ Validators, Faulty, Size int }

// SmallestSafe is the least size at which any two quorums share an honest validator.
func SmallestSafe(validators, faulty int) int { return (validators+faulty)/2 + 1 }

// Validate reports a system that cannot exist.
func (t Threshold) Validate() error {
	switch {
	case t.Validators < 1:
		return fmt.Errorf("validators must be at least 1, not %d", t.Validators)
	case t.Faulty < 0 || t.Faulty >= t.Validators:
		return fmt.Errorf("faulty must be from 0 to %d with %d validators, not %d", t.Validators-1, t.Validators, t.Faulty)
	case t.Size < 1 || t.Size > t.Validators:
		return fmt.Errorf("quorum must be from 1 to %d with as many validators, not %d", t.Validators, t.Size)
	}
	return nil
}

// Weakness says why a protocol cannot be expected to work on this system, or
// is empty.
func (t Threshold) Weakness() string {
	if safe := SmallestSafe(t.Validators, t.Faulty); t.Size < safe {
		return fmt.Sprintf("quorums of %d among %d validators, %d of them faulty, need not share an honest one; that takes %d",
			t.Size, t.Validators, t.Faulty, safe)
	}
	if t.Size > t.Validators-t.Faulty {
		return fmt.Sprintf("the %d honest validators are fewer than a quorum of %d, so the faulty ones alone form a blocking set",
			t.Validators-t.Faulty, t.Size)
	}
	return ""
}

// Quorum is true when that many validators include a quorum.
func (t Threshold) Quorum(count encode.Int) encode.Bool { return count.Ge(encode.Const(t.Size)) }

// Blocking is true when that many validators meet every quorum.
func (t Threshold) Blocking(count encode.Int) encode.Bool {
	return count.Gt(encode.Const(t.Validators - t.Size))
}
