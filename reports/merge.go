package reports

import (
	"fmt"
	"slices"
)

// Merge joins the certificates of shards. It refuses certificates of different
// code, and a shard that comes twice. If one is missing the result is partial.
func Merge(paths []string) (*Certificate, error) {
	var merged *Certificate
	from := map[int]string{}
	for _, path := range paths {
		c, err := Read(path)
		if err != nil {
			return nil, err
		}
		if merged == nil {
			merged = &Certificate{Code: c.Code, Versions: c.Versions, Shards: c.Shards}
		}
		if a, b := merged.Code, c.Code; a.Digest != b.Digest || a.Revision != b.Revision || a.Reference != b.Reference || !slices.Equal(a.Counters, b.Counters) {
			return nil, fmt.Errorf("%s and %s certify different code:\n  %s\n  %s", paths[0], path, a, b)
		}
		if a, b := merged.Code.terms(), c.Code.terms(); a != b {
			return nil, fmt.Errorf("%s and %s hold the code to different terms:\n  %s\n  %s", paths[0], path, a, b)
		}
		if c.Shards != merged.Shards {
			return nil, fmt.Errorf("%s is one of %d shards, but %s is one of %d", paths[0], merged.Shards, path, c.Shards)
		}
		for _, run := range c.Runs {
			if other, twice := from[run.Shard]; twice {
				return nil, fmt.Errorf("%s and %s both hold shard %d/%d", other, path, run.Shard, c.Shards)
			}
			from[run.Shard] = path
		}
		merged.add(c)
	}
	slices.SortFunc(merged.Runs, func(a, b Run) int { return a.Shard - b.Shard })
	merged.Seed, merged.Partial = merged.Runs[0].Seed, merged.MissingShards() != ""
	merged.Conclude()
	return merged, nil
}

func (c *Certificate) add(o *Certificate) {
	c.Runs = append(c.Runs, o.Runs...)
	c.Code.Dirty = c.Code.Dirty || o.Code.Dirty
	c.Add(o.Outcome)
	if c.Trace == nil {
		c.Trace = o.Trace
	}
	if c.Behaviour == nil {
		c.Behaviour = o.Behaviour
	}
	if c.Comparison == nil || o.Comparison != nil && !o.Comparison.Identical {
		c.Comparison = o.Comparison
	}
}
