// Package overlay lets the go command build a checkout with some files replaced
// or added, without touching it.
package overlay

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// Write stores the sources in dir and returns the -overlay flag for them. Their
// names are relative to root.
func Write(root, dir string, sources map[string][]byte) (flag string, err error) {
	spec := struct{ Replace map[string]string }{map[string]string{}}
	for name, data := range sources {
		stored := filepath.Join(dir, fmt.Sprintf("%d.go", len(spec.Replace)))
		if err := os.WriteFile(stored, data, 0o600); err != nil {
			return "", err
		}
		spec.Replace[filepath.Join(root, name)] = stored
	}
	data, err := json.Marshal(spec)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "overlay.json")
	return "-overlay=" + path, os.WriteFile(path, data, 0o600)
}
