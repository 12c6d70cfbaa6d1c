package text

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"unicode/utf8"
)

// ReadFile returns a file's text as UTF-8, with "\n" for every line end. It
// refuses a file of more than limit bytes without reading past them.
func ReadFile(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	raw, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(raw)) > limit {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB", path, limit>>20)
	}
	data, err := io.ReadAll(Decode(bufio.NewReader(bytes.NewReader(raw)), nil))
	if err != nil {
		return nil, fmt.Errorf("%s: the file ends in the middle of a character", path)
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n")), nil
}

// Place returns "LINE:COLUMN" for a byte offset in data.
func Place(data []byte, offset int64) string {
	before := data[:min(max(offset, 0), int64(len(data)))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("%d:%d", bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(line)+1)
}
