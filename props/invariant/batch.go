package invariant

import (
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// batchEqualsSteps claims that a batch leaves the state that its single steps would,
// in a counter that was read at the same moments.
func batchEqualsSteps(_ *step.Truth, a *step.Answers) (v verdict) {
	if a.Batch == "" || !a.Batched.Present() || !a.Peer.Present() {
		return verdict{Silent: true}
	}
	if what, detail := a.Peer.Differs(a.Batched); what != "" {
		v.Fail(a.Batch, "after batches, the last of them %s, it %s", a.Batch, detail)
	}
	return v
}
