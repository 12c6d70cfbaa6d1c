// Package speed holds the benchmarks that tools/bench turns into ratios. Each
// has a side called base and a side called ours, and some one called buffered.
package speed
