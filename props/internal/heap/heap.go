// Package heap measures the memory of a Go counter that does not report it.
package heap

import (
	"reflect"
	"slices"
	"strings"
)

// mostValues bounds the time of one measurement.
const mostValues = 1 << 20

// shared are the standard packages whose values a counter points to but does not
// own. Other goroutines may be writing to them.
var shared = []string{"context", "database", "log", "net", "os", "reflect", "runtime", "testing", "time"}

// Size returns the bytes that can be reached from v, before the allocator's
// rounding. whole is false if some lie where reflection cannot follow, such as in a
// closure, or if there are too many values.
func Size(v any) (bytes int, whole bool) {
	w := walk{seen: map[place]bool{}, whole: true, queue: []reflect.Value{reflect.ValueOf(v)}}
	for visited := 0; len(w.queue) > 0; visited++ {
		if visited+len(w.queue) > mostValues {
			return w.bytes, false
		}
		next := w.queue[len(w.queue)-1]
		w.queue = w.queue[:len(w.queue)-1]
		w.visit(next)
	}
	return w.bytes, w.whole
}

type place struct {
	address uintptr
	kind    reflect.Type
}

type walk struct {
	queue []reflect.Value
	seen  map[place]bool
	bytes int
	whole bool
}

// first reports whether v points somewhere new.
func (w *walk) first(v reflect.Value) bool {
	at := place{v.Pointer(), v.Type()}
	if v.IsNil() || w.seen[at] {
		return false
	}
	w.seen[at] = true
	return true
}

func (w *walk) later(v reflect.Value) {
	if points(v.Type()) && len(w.queue) <= mostValues {
		w.queue = append(w.queue, v)
	}
}

// visit adds what v points to. The bytes of v itself are its holder's.
func (w *walk) visit(v reflect.Value) {
	switch t := v.Type(); v.Kind() {
	case reflect.Pointer:
		if root, _, _ := strings.Cut(t.Elem().PkgPath(), "/"); !slices.Contains(shared, root) && w.first(v) {
			w.bytes += int(t.Elem().Size())
			w.later(v.Elem())
		}
	case reflect.Interface:
		if !v.IsNil() {
			w.bytes += int(v.Elem().Type().Size())
			w.later(v.Elem())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			w.later(v.Field(i))
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice {
			if !w.first(v) {
				return
			}
			w.bytes += v.Cap() * int(t.Elem().Size())
		}
		for i := 0; i < min(v.Len(), mostValues) && points(t.Elem()); i++ {
			w.later(v.Index(i))
		}
	case reflect.Map:
		if w.first(v) {
			w.bytes += v.Len() * int(1+t.Key().Size()+t.Elem().Size())
			for entries := v.MapRange(); (points(t.Key()) || points(t.Elem())) && entries.Next(); {
				w.later(entries.Key())
				w.later(entries.Value())
			}
		}
	case reflect.String:
		w.bytes += v.Len()
	case reflect.Chan:
		w.bytes += v.Cap() * int(t.Elem().Size())
	case reflect.Func, reflect.UnsafePointer:
		w.whole = w.whole && v.IsNil()
	}
}

// points reports whether a value of type t can lead to more memory.
func points(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && points(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if points(t.Field(i).Type) {
				return true
			}
		}
		return false
	}
	return t.Kind() > reflect.Complex128
}
