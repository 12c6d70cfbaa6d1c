package invariant

import (
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// unread claims that a counter keeps its promise, and matches its references,
// when no query does its work for it. It need not equal the counter that is read
// after every step, since a lazy one may pair its buckets differently.
func unread(t *step.Truth, a *step.Answers) (v verdict) {
	if a.Failed {
		// The same fault would only be reported twice.
		return verdict{Silent: true}
	}
	v.Silent = true
	if a.Unread.Present() {
		v.Silent = false
		holdUnread(&v, t, a, a.Unread, "")
	}
	// Where it has a peer, the batched counter is held to that.
	if a.Batched.Present() && a.Peer == nil {
		holdUnread(&v, t, a, a.Batched, " after batches")
	}
	return v
}

func holdUnread(v *verdict, t *step.Truth, a, second *step.Answers, suffix string) {
	for fault := keepsPromise(t, second).Fault; fault != nil; fault = fault.Next {
		v.Miss(fault.Kind+suffix, "", fault.Answer)
	}
	if second.HasBounds && (t.Count < second.Lo || t.Count > second.Hi) {
		v.Fail("count outside the bounds"+suffix, "bounds %d to %d do not hold the count", second.Lo, second.Hi)
	}
	for _, ref := range a.References {
		if what, detail := second.Differs(ref); what != "" && !ref.Gone && !ref.Failed {
			v.Fail(what+" unlike "+ref.Name+suffix, "%s %s", ref.Name, detail)
		}
	}
}
