package impl

// Counter is the least that the suite can check. Each of the other interfaces
// in this package turns on further checks for a counter that has it.
type Counter interface {
	// Add appends one bit to the stream.
	Add(bit bool)
	// Estimate returns how many of the last Window bits were 1, within 1/K.
	Estimate() float64
}

// Timed is a counter that is told the time. It is made at time 0, and the times
// of its calls never fall. It may also be [Bounded], a [Histogram], a [Resetter]
// and [Sized], each as of its last call.
type Timed interface {
	// Add adds n events at time t. An error fails no-crash.
	Add(t, n uint64) error
	// Estimate returns the sum of the events in (t−Window, t].
	Estimate(t uint64) float64
}

// Bounded is a counter that knows a range for the true count.
type Bounded interface {
	Bounds() (lo, hi int)
}

// Bucket stands for Size consecutive 1s of the stream.
type Bucket struct {
	Size int `json:"size"`
	// Age is the number of bits that came after the bucket's newest 1.
	Age int `json:"age"`
}

// Histogram is a counter of the exponential histogram family.
type Histogram interface {
	// AppendBuckets appends the buckets to dst, oldest first.
	AppendBuckets(dst []Bucket) []Bucket
}

// Interpolator is a counter with a second estimate, also within 1/K.
type Interpolator interface {
	Interpolate() float64
}

// ZeroAdder is a counter that adds n zeros in time that does not grow with n.
// It lets the suite carry the counter's clock past 2^32.
type ZeroAdder interface {
	AddZeros(n uint64)
}

// OneAdder is a counter that adds n ones at once.
type OneAdder interface {
	AddOnes(n uint64)
}

// BitAdder is a counter that adds the first n bits of words at once. Bit 0 of
// word 0 is the oldest.
type BitAdder interface {
	AddBits(words []uint64, n int)
}

// Resetter is a counter that can return to the state of a new one.
type Resetter interface {
	Reset()
}

// Sized is a counter that reports the memory it holds, its struct included.
type Sized interface {
	Bytes() int
}

// Searchable is a counter whose states the exhaustive search can tell apart.
type Searchable interface {
	Histogram
	Resetter
	// AppendHidden appends what decides the counter's future answers besides
	// its buckets. Times are given as ages, so that the states are finitely many.
	AppendHidden(dst []uint32) []uint32
}
