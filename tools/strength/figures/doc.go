// Package figures holds the tests by which the strength command measures each
// source against a fault that it has built in.
package figures
