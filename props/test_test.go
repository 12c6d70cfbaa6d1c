package props

import (
	"errors"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/internal/faulty"
)

func TestTestCounterPassesAGoodCounter(t *testing.T) { TestCounter(t, faulty.Fault(0).New) }

func TestTestCounterShowsEachFault(t *testing.T) {
	t.Parallel()
	for fault, streams := range map[faulty.Fault][]string{
		faulty.Published: {`"window":1,"k":1,"stream":"0"`, `"window":1,"k":1,"stream":"1 0"`, `"window":1,"k":1,"stream":"1 0 0 1"`},
		faulty.TooShort:  {`"window":1,"k":2,"stream":"1"`},
	} {
		r := &faulty.Recorder{TB: t}
		if TestCounter(r, fault.New); r.Errors != len(streams) {
			t.Errorf("%d failures, want %d:%s", r.Errors, len(streams), r.Text)
		}
		for _, want := range streams {
			if !strings.Contains(r.Text, want) {
				t.Errorf("no %s in:%s", want, r.Text)
			}
		}
	}
}

func TestTestCounterFailsIfItChecksNothing(t *testing.T) {
	r := &faulty.Recorder{TB: t}
	if TestCounter(r, func(impl.Config) (*eh.Counter, error) { return nil, errors.New("no") }); r.Errors != 1 {
		t.Errorf("%d errors", r.Errors)
	}
}
