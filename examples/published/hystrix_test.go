package published

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/afex/hystrix-go/hystrix/rolling"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props"
)

type number struct{ n *rolling.Number }

func newNumber(impl.Config) (number, error) { return number{rolling.NewNumber()}, nil }

func (n number) Add(events uint64) { n.n.Increment(float64(events)) }
func (n number) Estimate() float64 { return n.n.Sum(time.Now()) }

func testHystrix(t *testing.T, promise props.Promise) {
	props.TestClocked(t, time.Millisecond, newNumber, props.Terms{Promise: promise, Windows: []int{10_000}, Ks: []int{10}})
}

// Its docs say that "the buckets are one second long and only the last 10 seconds are
// kept", which is the promise slots. That test fails, so it runs in a process of its own.
func TestHystrixAsDocumented(t *testing.T) {
	if os.Getenv("SHOW_FAILURE") != "" {
		testHystrix(t, props.Slots)
		return
	}
	t.Setenv("SHOW_FAILURE", "1")
	out, err := exec.Command(os.Args[0], "-test.run=^TestHystrixAsDocumented$").CombinedOutput()
	if _, failed := errors.AsType[*exec.ExitError](err); !failed || !strings.Contains(string(out), "t=0 add 1; t=10000 ask: 1, allowed 0") {
		t.Errorf("%v\n%s", err, out)
	}
}

// This confirms the failure with nothing of fehcheck in between.
func TestHystrixCountsAnEventForElevenSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := rolling.NewNumber()
		n.Increment(1)
		if time.Sleep(10_999 * time.Millisecond); n.Sum(time.Now()) != 1 {
			t.Error("the event has expired")
		}
	})
}

func TestHystrixKeepsEdge(t *testing.T) { testHystrix(t, props.Edge) }
