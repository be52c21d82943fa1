package lsp

import (
	"fmt"
	"slices"
	"strings"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

const longestValue = 160 // characters

var (
	dataKeywords     = [...]string{syntax.Set: "set", syntax.Scalar: "scalar", syntax.Parameter: "parameter"}
	variableKeywords = [...]string{
		syntax.Free: "variable", syntax.Positive: "positive variable", syntax.Negative: "negative variable",
		syntax.Binary: "binary variable", syntax.Integer: "integer variable", syntax.Boolean: "boolean",
	}
	kindKeywords = map[check.Kind]string{
		check.Expression: "expression", check.Function: "function", check.Curve: "curve", check.Block: "block",
		check.Instances: "use", check.Argument: "argument",
	}
)

// keyword returns the word that declares a name, or that says what it is in a block's or function's head.
func keyword(s *check.Declaration) string {
	switch statement := s.Statement.(type) {
	case *syntax.Data:
		return dataKeywords[statement.Kind]
	case *syntax.Variable:
		return variableKeywords[statement.Kind]
	case *syntax.External:
		return map[check.Kind]string{check.Block: "external", check.Argument: "argument", check.Expression: "output"}[s.Kind]
	case *syntax.Broken:
		if slices.Contains(statement.Parameters, s.Name) {
			return kindKeywords[check.Argument]
		}
	case *syntax.Disjunction:
		return "disjunction"
	case *syntax.Constraint:
		if statement.Logic {
			return "logic"
		}
		return "equation"
	case *syntax.Solve:
		if statement.Epsilons != nil {
			return "sweep"
		}
		return "solve"
	}
	return kindKeywords[s.Kind]
}

// source returns a part of a declaration as it is written, on one line.
func source(s *check.Declaration, x syntax.Expr) string {
	return syntax.OneLine(s.File.Tree.Span(x.Extent()).Text())
}

// signature returns the keyword and the name, with its indices or parameters.
func signature(s *check.Declaration) string {
	switch statement := s.Statement.(type) {
	case *syntax.Alias:
		return "alias " + source(s, syntax.Range{Start: statement.Start + int32(strings.IndexByte(s.File.Tree.File.Text[statement.Start:], '(')), End: statement.End})
	case *syntax.Import:
		return fmt.Sprintf("import %s as %s", source(s, statement.Path), s.Text)
	}
	return strings.TrimSpace(keyword(s) + " " + heading(s))
}

func heading(s *check.Declaration) string {
	var parts []string
	for _, index := range s.Indices {
		parts = append(parts, source(s, index))
	}
	for _, formal := range s.Formals {
		parts = append(parts, heading(formal))
	}
	heading := s.Text
	if parts != nil {
		heading += "(" + strings.Join(parts, ", ") + ")"
	}
	if s.Default != nil {
		heading += " = " + source(s, s.Default)
	}
	return heading
}

// value returns what follows the description in a declaration, as far as it helps to see it.
func value(s *check.Declaration) string {
	clause := func(lead string, x syntax.Expr) string {
		if x == nil {
			return ""
		}
		return lead + source(s, x)
	}
	switch statement := s.Statement.(type) {
	case *syntax.Data:
		if statement.Kind == syntax.Scalar && statement.List != nil {
			return clause(" ", statement.List)
		}
		return clause(" = ", statement.Value)
	case *syntax.Expression:
		return clause(" = ", statement.Value)
	case *syntax.Use:
		return clause(" = ", statement.Value)
	case *syntax.Variable:
		if statement.Lower != nil {
			return clause(" in [", statement.Lower) + clause(", ", statement.Upper) + "]" + clause(" start ", statement.Initial)
		}
		return clause(" start ", statement.Initial)
	}
	return ""
}

func shortened(text string) string {
	if runes := []rune(text); len(runes) > longestValue {
		return string(runes[:longestValue]) + "..."
	}
	return text
}
