package fuzz

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"path/filepath"

	"github.com/fehcheck/fehcheck/internal/files"
)

// This file holds what a target knows of go test.

// isWorker reports whether this process is one of those that run the fuzzer's inputs.
func isWorker() bool {
	f := flag.Lookup("test.fuzzworker")
	return f != nil && f.Value.String() == "true"
}

// fuzzing reports whether go test was given -fuzz.
func fuzzing() bool {
	f := flag.Lookup("test.fuzz")
	return f != nil && f.Value.String() != ""
}

// limitMinimizing lowers the default of -fuzzminimizetime. Go would stop fuzzing
// for up to a minute to minimize each input that adds coverage, and a failure is
// shrunk here anyway.
func limitMinimizing() {
	const name = "test.fuzzminimizetime"
	given := false
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	if fuzzing() && !given {
		_ = flag.Set(name, "20x") // the testing package defines it
	}
}

// keepSeed stores a failing seed where and how Go's fuzzer stores the inputs that
// it finds, and returns a line that says so. Go itself writes no file for a seed.
func keepSeed(target, value string) string {
	if !fuzzing() {
		return ""
	}
	data := []byte("go test fuzz v1\n" + value + "\n")
	name, _, err := files.Add(filepath.Join("testdata", "fuzz", target, fmt.Sprintf("%x", sha256.Sum256(data))[:16]), data)
	if err != nil {
		return err.Error() + "\n"
	}
	return "Failing input written to " + name + "\n"
}
