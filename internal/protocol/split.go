package protocol

import (
	"errors"
	"fmt"

	"github.com/kballard/go-shellquote"
)

// split cuts a command into words by a POSIX shell's rules for quotes and
// backslashes. Nothing is expanded, and no character is an operator.
func split(command string) ([]string, error) {
	argv, err := shellquote.Split(command)
	if err != nil {
		return nil, fmt.Errorf("cannot split the command %q: %w", command, err)
	}
	if len(argv) == 0 {
		return nil, errors.New("the command is empty")
	}
	return argv, nil
}
