module github.com/fehcheck/fehcheck

go 1.26.0

require (
	github.com/leanovate/gopter v0.2.11
	golang.org/x/text v0.44.0
	pgregory.net/rapid v1.3.0
)

require github.com/kballard/go-shellquote v0.0.0-20180428030007-95032a82bc51
