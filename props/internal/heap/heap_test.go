package heap

import (
	"container/list"
	"testing"
)

func TestSize(t *testing.T) {
	type node struct {
		next  *node
		times []int64
	}
	ring := &node{times: make([]int64, 1, 100)}
	ring.next = &node{next: ring}
	queue, table := list.New(), map[int32]*[10]byte{}
	for i := range int32(1000) {
		queue.PushBack(i)
		table[i] = new([10]byte)
	}
	for name, test := range map[string]struct {
		value       any
		least, most int
		whole       bool
	}{
		"a cycle":   {ring, 864, 864, true},
		"a list":    {queue, 40_000, 50_000, true},
		"a map":     {table, 22_000, 24_000, true},
		"a test":    {&struct{ t *testing.T }{t}, 8, 8, true},
		"a closure": {&struct{ f func() }{func() { ring.next = nil }}, 8, 8, false},
	} {
		if bytes, whole := Size(test.value); bytes < test.least || bytes > test.most || whole != test.whole {
			t.Errorf("%s: %d bytes, whole %v", name, bytes, whole)
		}
	}
}
