package reports

import (
	"os"
	"path/filepath"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/props/failure"
)

// Saver writes failing cases in a folder: one file for each case, however many
// failures it proves. It never changes or removes a file that it did not create.
type Saver struct {
	Dir string
	// names holds the file of each saved case, and created those that are new.
	names   map[string]string
	created []string
}

// Save writes f's case and sets f.File to the name of the file in Dir.
func (s *Saver) Save(f *failure.Failure) (err error) {
	if f.Case.Len() > 0 {
		f.File, err = s.SaveCase(f.Invariant, f.Case)
	}
	return err
}

// SaveCase writes c under a name that starts with label, and returns that name.
func (s *Saver) SaveCase(label string, c corpus.Case) (string, error) {
	id := c.ID()
	if name, ok := s.names[id]; ok {
		return name, nil
	}
	path, created, err := files.Add(filepath.Join(s.Dir, label+"-"+id+".json"), c.File())
	if err != nil {
		return "", err
	}
	if s.names == nil {
		s.names = map[string]string{}
	}
	if s.names[id] = filepath.Base(path); created {
		s.created = append(s.created, path)
	}
	return s.names[id], nil
}

// Settle leaves one file for each group of the failures, named for the group's
// first, and removes the files that it created for failures found on the way.
func (s *Saver) Settle(failures []failure.Failure) error {
	earlier, kept := s.created, map[string]bool{}
	s.names, s.created = nil, nil
	for i := range failures {
		if err := s.Save(&failures[i]); err != nil {
			return err
		}
		kept[failures[i].File] = true
	}
	for _, path := range earlier {
		if !kept[filepath.Base(path)] {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// SaveDifferences writes each stream on which two versions differ, and sets its
// File. The comparison may be nil.
func (s *Saver) SaveDifferences(c *Comparison) (err error) {
	for i := 0; c != nil && i < len(c.Counters) && err == nil; i++ {
		if change := &c.Counters[i]; change.Differs != nil {
			change.Differs.Why = "The answers of " + change.Counter + " differ from those of " + c.With + "."
			change.File, err = s.SaveCase("differs", *change.Differs)
		}
	}
	return err
}
