// Package published puts published window counters under test, unmodified. It is
// a module of its own, so that fehcheck does not depend on them.
package published
