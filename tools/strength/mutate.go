package main

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// swaps holds what each operator becomes: the boundary and the negation of a
// comparison, and the opposite of anything else.
var swaps = map[token.Token][]string{
	token.ADD: {"-"}, token.SUB: {"+"}, token.MUL: {"/"}, token.QUO: {"*"}, token.REM: {"*"},
	token.AND: {"|"}, token.OR: {"&"}, token.AND_NOT: {"&"}, token.SHL: {">>"}, token.SHR: {"<<"},
	token.LSS: {"<=", ">="}, token.LEQ: {"<", ">"}, token.GTR: {">=", "<="}, token.GEQ: {">", "<"},
	token.EQL: {"!="}, token.NEQ: {"=="}, token.LAND: {"||"}, token.LOR: {"&&"},
	token.INC: {"--"}, token.DEC: {"++"}, token.ADD_ASSIGN: {"-="}, token.SUB_ASSIGN: {"+="}, token.MUL_ASSIGN: {"/="},
	token.OR_ASSIGN: {"&="}, token.AND_ASSIGN: {"|="}, token.AND_NOT_ASSIGN: {"&="},
}

// narrower holds the types through which a conversion is made to pass, unless its
// operand is no wider than that already.
var narrower = map[string][]types.BasicKind{
	"int": {types.Int16}, "uint": {types.Uint16}, "int32": {types.Int16}, "uint32": {types.Uint16},
	"int64": {types.Int32, types.Int16}, "uint64": {types.Uint32, types.Uint16}, "float64": {types.Float32},
}

var sizes = types.SizesFor("gc", "amd64")

// mutant is one small change to one file.
type mutant struct {
	file string
	line int
	// change is the line's text, with the change marked as «old→new». With the
	// file, it names the mutant however the lines around it move.
	change string
	source []byte
}

func (m mutant) name() string { return m.file + ": " + m.change }

// mutants returns every mutant of the counters and the oracle.
func mutants(root string) (all []mutant, err error) {
	fileSet := token.NewFileSet()
	checker := types.Config{Importer: importer.ForCompiler(fileSet, "source", nil)}
	for _, dir := range []string{"impl", "impl/eh", "impl/feh", "impl/pfeh", "impl/timed", "oracle"} {
		paths, _ := filepath.Glob(filepath.Join(root, dir, "*.go")) // the pattern is well formed
		sources := map[string]string{}
		for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
			source, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			sources[dir+"/"+filepath.Base(path)] = string(source)
		}
		more, err := mutatePackage(fileSet, checker, sources)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	return all, nil
}

func mutatePackage(fileSet *token.FileSet, checker types.Config, sources map[string]string) (all []mutant, err error) {
	names := slices.Sorted(maps.Keys(sources))
	files := make([]*ast.File, len(names))
	for i, name := range names {
		if files[i], err = parser.ParseFile(fileSet, name, sources[name], 0); err != nil {
			return nil, err
		}
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if _, err := checker.Check("mutated", fileSet, files, info); err != nil {
		return nil, err
	}
	for i, name := range names {
		all = append(all, mutate(fileSet, files[i], info, name, sources[name])...)
	}
	return all, nil
}

func mutate(fileSet *token.FileSet, file *ast.File, info *types.Info, name, source string) (all []mutant) {
	replace := func(pos token.Pos, size int, with string) {
		at := fileSet.Position(pos)
		before, old, after := source[:at.Offset], source[at.Offset:at.Offset+size], source[at.Offset+size:]
		rest, _, _ := strings.Cut(after, "\n")
		rest, _, _ = strings.Cut(rest, " //")
		change := fmt.Sprintf("%s«%s→%s»%s", before[at.Offset-at.Column+1:], old, with, rest)
		all = append(all, mutant{name, at.Line, strings.Join(strings.Fields(change), " "), []byte(before + " " + with + " " + after)})
	}
	swap := func(pos token.Pos, op token.Token) {
		for _, with := range swaps[op] {
			replace(pos, len(op.String()), with)
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.BinaryExpr:
			swap(n.OpPos, n.Op)
		case *ast.IncDecStmt:
			swap(n.TokPos, n.Tok)
		case *ast.AssignStmt:
			if swap(n.TokPos, n.Tok); n.Tok == token.ASSIGN {
				replace(n.Pos(), int(n.End()-n.Pos()), "")
			}
		case *ast.ExprStmt:
			replace(n.Pos(), int(n.End()-n.Pos()), "")
		case *ast.CallExpr:
			if f, ok := n.Fun.(*ast.Ident); ok && (f.Name == "min" || f.Name == "max") {
				replace(f.Pos(), len(f.Name), map[string]string{"min": "max", "max": "min"}[f.Name])
			} else if ok {
				at := fileSet.Position(n.Lparen).Offset
				for _, kind := range narrower[f.Name] {
					operand, narrow := source[at:at+int(n.End()-n.Lparen)], types.Typ[kind]
					if from := info.Types[n.Args[0]]; from.Value == nil && (kind == types.Float32 || sizes.Sizeof(from.Type) > sizes.Sizeof(narrow)) {
						replace(n.Lparen, len(operand), "("+narrow.Name()+operand+")")
					}
				}
			}
		case *ast.BasicLit:
			if value, err := strconv.ParseUint(n.Value, 0, 64); err == nil && strings.HasPrefix(n.Value, "0x") {
				replace(n.Pos(), len(n.Value), fmt.Sprintf("%#x", value+1))
			} else if err == nil {
				replace(n.Pos(), len(n.Value), fmt.Sprint(value+1))
			}
		}
		return true
	})
	return all
}
