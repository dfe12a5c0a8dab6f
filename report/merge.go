package report

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bmc/bmc/bmc"
)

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
	case !maps.EqualFunc(jsonParameters(r.Parameters), jsonParameters(other.Parameters), slices.Equal):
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
