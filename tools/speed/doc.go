// Package speed holds the benchmarks that tools/bench turns into ratios. Each
// has a side called base and a side called ours.
package speed
