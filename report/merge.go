package report

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bmc/bmc/bmc"
	"github.com/bmc/bmc/internal/itf"
	"github.com/bmc/bmc/internal/textfile"
)

// digest covers all that a merge relies on, so that a damaged shard is noticed
// however its JSON has been laid out.
func (r *Report) digest() string {
	h := sha256.New()
	fmt.Fprintln(h, r.Model, r.Options.Depth, r.Options.Shard, r.Options.Schedule == bmc.Parallel, r.Fingerprint)
	fmt.Fprintf(h, "%s\n", jsonParameters(r.Parameters)) // a map prints in the order of its keys
	for _, result := range r.Results {
		if fmt.Fprintln(h, result.Name, result.Kind, result.Verdict, result.Depth, result.Shortest, result.Reason); result.Trace != nil {
			fmt.Fprintln(h, runOf(result).Loop())
			for _, state := range runOf(result).States() {
				for _, v := range state.Values {
					fmt.Fprintln(h, state.Action, v.Canonical())
				}
			}
		}
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:12])
}

// readShard reads what WriteJSON wrote for one shard.
func readShard(path string) (*Report, error) {
	text, err := textfile.Read(path, itf.MaxFileSize)
	if err != nil {
		return nil, err
	}
	r, err := parseShard(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func parseShard(text string) (*Report, error) {
	var in jsonReport
	switch err := json.Unmarshal([]byte(text), &in); {
	case err != nil:
		return nil, fmt.Errorf("it is damaged or unfinished: %w", textfile.Locate(text, err))
	case in.Format > format:
		return nil, fmt.Errorf("it has format %d, which needs a later release", in.Format)
	case in.Format < 1 || in.Shard == nil || in.Bound == nil:
		return nil, errors.New("it is not the output of --json --shard")
	}
	r := &Report{Model: in.Model, Options: bmc.Options{Depth: *in.Bound, Schedule: in.Schedule, Shard: bmc.Shard{Index: in.Shard.Index, Count: in.Shard.Count}},
		Outcome: bmc.Outcome{Warnings: in.Warnings, Fingerprint: in.Shard.Fingerprint}}
	for _, name := range slices.Sorted(maps.Keys(in.Parameters)) {
		p := Parameter{Name: name}
		if p.Numeric = json.Unmarshal(in.Parameters[name], &p.Value) != nil; p.Numeric {
			p.Value = string(in.Parameters[name])
		}
		r.Parameters = append(r.Parameters, p)
	}
	for _, j := range in.Results {
		result := bmc.Result{Name: j.Name, Kind: j.Kind, Verdict: j.Verdict, Depth: *cmp.Or(j.Depth, new(int)), Shortest: *cmp.Or(j.Shortest, new(bool)), Reason: j.Reason}
		if j.Trace != nil {
			run, _, err := itf.Decode(string(j.Trace))
			if err != nil {
				return nil, fmt.Errorf("the trace of %s is damaged: %w", j.Name, err)
			}
			result.Trace = (*bmc.Trace)(run)
		}
		r.Results = append(r.Results, result)
	}
	if r.digest() != in.Shard.Digest {
		return nil, errors.New("it is damaged: its results do not match its digest")
	}
	return r, nil
}

// Merge combines the JSON files of all the shards of one check into its report. It
// refuses a file that is damaged, missing or of another check.
func Merge(paths ...string) (*Report, error) {
	if len(paths) == 0 {
		return nil, errors.New("there are no shards to merge")
	}
	var shards []*Report
	files := map[int]string{}
	for _, path := range paths {
		r, err := readShard(path)
		if err != nil {
			return nil, err
		}
		if shards = append(shards, r); r.differs(shards[0]) != "" {
			return nil, fmt.Errorf("%s is not of the same check as %s: they differ in %s", path, paths[0], r.differs(shards[0]))
		}
		if other, repeated := files[r.Options.Shard.Index]; repeated {
			return nil, fmt.Errorf("%s and %s are both shard %d", other, path, r.Options.Shard.Index)
		}
		files[r.Options.Shard.Index] = path
	}
	for i, count := 1, shards[0].Options.Shard.Count; i <= count; i++ {
		if files[i] == "" {
			return nil, fmt.Errorf("shard %d/%d is missing; %d of the %d are given", i, count, len(files), count)
		}
	}
	slices.SortFunc(shards, func(a, b *Report) int { return a.Options.Shard.Index - b.Options.Shard.Index })
	merged := &Report{Model: shards[0].Model, Parameters: shards[0].Parameters, Options: shards[0].Options}
	merged.Options.Shard = bmc.Shard{}
	for _, shard := range shards {
		for _, w := range shard.Warnings {
			if !slices.Contains(merged.Warnings, w) {
				merged.Warnings = append(merged.Warnings, w)
			}
		}
		for _, r := range shard.Results {
			if !slices.ContainsFunc(merged.Results, func(m bmc.Result) bool { return m.Name == r.Name }) {
				merged.Results = append(merged.Results, mergeResult(shards, r))
			}
		}
	}
	return merged, nil
}

// differs names the first thing that makes two shards of different checks.
func (r *Report) differs(other *Report) string {
	switch {
	case r.Model != other.Model:
		return "the model"
	case !slices.Equal(r.Parameters, other.Parameters):
		return "the parameters"
	case r.Options.Depth != other.Options.Depth:
		return "the bound"
	case r.Options.Schedule != other.Options.Schedule:
		return "the schedule"
	case r.Options.Shard.Count != other.Options.Shard.Count:
		return "the number of shards"
	case r.Fingerprint != other.Fingerprint:
		return "the properties, the model's text or the release; or one was stopped before it started"
	}
	return ""
}

// mergeResult is the shortest trace of any shard, or else the least that all cleared.
func mergeResult(shards []*Report, best bmc.Result) bmc.Result {
	cleared := shards[0].Options.Depth
	for _, shard := range shards {
		at := slices.IndexFunc(shard.Results, func(r bmc.Result) bool { return r.Name == best.Name })
		if at < 0 { // a result that is listed only when violated; the others' depths bound it
			for _, r := range shard.Results {
				if r.Verdict == bmc.Unknown {
					cleared = min(cleared, r.Depth)
				}
			}
			continue
		}
		r := shard.Results[at]
		switch {
		case r.Trace == nil:
			cleared = min(cleared, r.Depth)
		case !r.Shortest:
			cleared = -1
		}
		if r.Trace != nil && (best.Trace == nil || r.Depth < best.Depth) || r.Trace == nil && best.Trace == nil && r.Depth < best.Depth {
			best = r
		}
	}
	best.Shortest = best.Trace != nil && cleared+1 >= best.Depth
	return best
}
