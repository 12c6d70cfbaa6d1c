package faulty

import (
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
)

// broken is P-FEH with some of its answers bent.
type broken struct {
	*pfeh.Counter
	bend Bend
}

// Bend changes what P-FEH is given or answers, wherever a field is set.
type Bend struct {
	Config   func(*impl.Config)
	Estimate func(float64) float64
	Bounds   func(lo, hi int) (int, int)
	Buckets  func([]impl.Bucket) []impl.Bucket
	Layout   func(*impl.Layout)
	Ones     func(uint64) uint64
	Add      func()
	NoReset  bool
}

// New is the constructor of a counter with this bend.
func (b Bend) New(cfg impl.Config) (impl.Counter, error) {
	if b.Config != nil {
		b.Config(&cfg)
	}
	c, err := pfeh.New(cfg)
	return &broken{c, b}, err
}

func (b *broken) Add(bit bool) {
	if b.Counter.Add(bit); b.bend.Add != nil {
		b.bend.Add()
	}
}

func (b *broken) Estimate() float64 {
	if b.bend.Estimate != nil {
		return b.bend.Estimate(b.Counter.Estimate())
	}
	return b.Counter.Estimate()
}

func (b *broken) Bounds() (int, int) {
	if b.bend.Bounds != nil {
		return b.bend.Bounds(b.Counter.Bounds())
	}
	return b.Counter.Bounds()
}

func (b *broken) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	if dst = b.Counter.AppendBuckets(dst); b.bend.Buckets != nil && len(dst) > 2 {
		return b.bend.Buckets(dst)
	}
	return dst
}

func (b *broken) Layout(l *impl.Layout) {
	if b.Counter.Layout(l); b.bend.Layout != nil {
		l.Tags, l.Rows, l.Slots = slices.Clone(l.Tags), slices.Clone(l.Rows), slices.Clone(l.Slots)
		b.bend.Layout(l)
	}
}

func (b *broken) AddOnes(n uint64) {
	if b.bend.Ones != nil {
		n = b.bend.Ones(n)
	}
	b.Counter.AddOnes(n)
}

func (b *broken) Reset() {
	if !b.bend.NoReset {
		b.Counter.Reset()
	}
}
