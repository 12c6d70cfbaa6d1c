package invariant

import (
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// batchEqualsSteps claims that a batch leaves the state that its single steps would.
func batchEqualsSteps(_ *step.Truth, a *step.Answers) (v verdict) {
	if a.Batch == "" || !a.Batched.Present() {
		return verdict{Silent: true}
	}
	if what, detail := differs(a, a.Batched); what != "" {
		v.Fail(a.Batch, "after batches, the last of them %s, it %s", a.Batch, detail)
	}
	return v
}
