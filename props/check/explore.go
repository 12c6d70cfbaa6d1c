package check

import (
	"context"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Explore is [Run] for package search: walk chooses the steps, and may go back.
func Explore(ctx context.Context, subjects []Subject, cfg impl.Config, walk func(step.Walker) error) Result {
	r := &run{ctx: ctx, lean: true, observer: observer{off: true}}
	res := r.supervise(subjects, corpus.Case{Config: cfg}, func() { r.err = walk(walker{r}) })
	res.Tally.MaxSteps = 0 // the steps are not one stream
	return res
}

type walker struct{ r *run }

func (w walker) Truth() *step.Truth { return &w.r.truth.Truth }

func (w walker) Counters() (counters []impl.Counter, answers []*step.Answers) {
	for _, l := range w.r.lineup.stepped {
		counters, answers = append(counters, l.counter), append(answers, &l.Answers)
	}
	return counters, answers
}

func (w walker) Step(bit bool) (held bool) {
	w.r.bit(bit)
	return len(w.r.judge.violations) == 0
}

func (w walker) Restore(path []byte) {
	t := &w.r.truth
	t.reset()
	t.position, t.now = uint64(len(path)), uint64(len(path))
	for _, b := range path {
		t.shift(b == '1')
	}
	for _, l := range w.r.lineup.stepped {
		w.r.lineup.call(l, func() {
			l.resetter.Reset()
			for _, b := range path {
				l.counter.Add(b == '1')
			}
		})
	}
}
