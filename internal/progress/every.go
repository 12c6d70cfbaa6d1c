package progress

import (
	"sync"
	"time"
)

// Every calls f on another goroutine, at once and then at intervals, until stop
// is called. stop waits for a call that is under way.
func Every(interval time.Duration, f func()) (stop func()) {
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for ticks := time.Tick(interval); ; {
			f()
			select {
			case <-quit:
				return
			case <-ticks:
			}
		}
	}()
	return sync.OnceFunc(func() {
		close(quit)
		<-done
	})
}
