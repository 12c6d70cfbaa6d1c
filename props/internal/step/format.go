package step

import (
	"math"
	"strconv"

	"github.com/fehcheck/fehcheck/impl"
)

// Number is an estimate. In JSON it is a string, since it may be NaN or infinite.
type Number float64

// String returns the shortest decimal that reads back as n.
func (n Number) String() string {
	if size := math.Abs(float64(n)); size == 0 || 1e-6 < size && size < 1e17 {
		return strconv.FormatFloat(float64(n), 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

// MarshalText implements [encoding.TextMarshaler].
func (n Number) MarshalText() ([]byte, error) { return []byte(n.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (n *Number) UnmarshalText(text []byte) error {
	f, err := strconv.ParseFloat(string(text), 64)
	*n = Number(f)
	return err
}

// FormatBuckets writes SIZE:AGE for each bucket, or "none".
func FormatBuckets(buckets []impl.Bucket) string {
	if len(buckets) == 0 {
		return "none"
	}
	var out []byte
	for _, b := range buckets {
		out = strconv.AppendInt(append(out, ' '), int64(b.Size), 10)
		out = strconv.AppendInt(append(out, ':'), int64(b.Age), 10)
	}
	return string(out[1:])
}
