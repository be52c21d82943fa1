package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"isdc/lang/diag"
	"isdc/lang/syntax"
	"isdc/runtime/result"
)

// Stored is a result file, as far as it can be checked.
type Stored struct {
	Format  float64 // JSON has one type of number, so another program may write 1 as 1.0
	Check   float64 // the standard by which its points were checked; 0 for the first
	Hash    string
	Set     map[string]string
	Results []statement
}

type statement struct {
	design
	Kind, Name   string
	Objectives   json.RawMessage // their names, which are not a design's numbers
	Points       []design
	Alternatives []design
}

// design is a solve's own point, one of its alternatives, or a point of a front.
type design struct {
	Status     result.Status
	Objective  *float64
	Objectives []float64
	Bound      *float64
	Values     map[key]any
}

// Read parses the text of a result file, in any encoding that a model may have.
func Read(name string, text []byte) (*Stored, error) {
	file, problems := syntax.Decode(name, text)
	if problems.HasErrors() {
		return nil, fmt.Errorf("%s is not a result of isdc: it is not text", name)
	}
	var version struct{ Format float64 }
	if json.Unmarshal([]byte(file.Text), &version) == nil && version.Format > result.Format {
		return nil, fmt.Errorf("%s has format %v, which needs a later release of isdc", name, version.Format)
	}
	var s Stored
	decoder := json.NewDecoder(strings.NewReader(file.Text))
	if err := decoder.Decode(&s); err != nil {
		return nil, located(file, err)
	}
	if s.Format != result.Format || len(s.Results) == 0 || decoder.More() {
		return nil, fmt.Errorf(`%s is not a result of isdc, which is one object with a "format" and "results"`, name)
	}
	return &s, nil
}

func located(file *diag.File, err error) error {
	offset, fault := int64(len(file.Text)), "it ends too soon"
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset, fault = bad.Offset-1, bad.Error()
	} else if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, fault = bad.Offset, fmt.Sprintf("a JSON %s does not belong here", bad.Value)
	}
	line, column := diag.Span{File: file, Start: int32(min(max(offset, 0), int64(len(file.Text))))}.Position()
	return fmt.Errorf("%s:%d:%d: this is not a result of isdc: %s", file.Name, line, column, fault)
}

// Scalars returns the values that the run gave with --set.
func (s *Stored) Scalars() (map[string]float64, error) {
	set := map[string]float64{}
	for name, text := range s.Set {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(value) {
			return nil, fmt.Errorf("the result sets %q to %q, which is not a number", name, text)
		}
		set[name] = value
	}
	return set, nil
}

// number reads an entry of "values"; NaN stands for null.
func number(value any) (x float64, ok bool) {
	switch v := value.(type) {
	case nil:
		return math.NaN(), true
	case float64:
		return v, true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	return 0, false
}
