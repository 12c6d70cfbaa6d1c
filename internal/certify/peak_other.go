//go:build !unix

package certify

func peakBytes() uint64 { return 0 }
