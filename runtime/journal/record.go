package journal

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
)

// Record is one line of a journal after its header. It has a Question, or only an Answer, or an Incumbent, or is the last.
type Record struct {
	Statement int       `json:"statement"` // its position among those of the run, from 0
	Question  *Question `json:"question,omitempty"`
	Answer    *Answer   `json:"answer,omitempty"`    // nil if the question's standing answer was not beaten
	Incumbent *Answer   `json:"incumbent,omitempty"` // the best design so far of a solve that has not finished
	NLP       int       `json:"nlp"`
	MILP      int       `json:"milp"`
	Finished  bool      `json:"finished,omitempty"` // the run came to its end
}

// Question is what a sweep asked: the least value of its goal Lead within limits on all goals, as they are minimised.
type Question struct {
	Lead      int    `json:"lead"`
	Limits    Floats `json:"limits"`
	Standing  Floats `json:"standing,omitempty"`  // the goals to beat, when only neighbouring designs were tried
	Sharpened bool   `json:"sharpened,omitempty"` // it was asked again, with the gap measured against the front's range
}

// Answer is a finished solve, or a finished point of a sweep.
type Answer struct {
	Status    string   `json:"status"`
	Method    string   `json:"method"`
	Notes     []string `json:"notes,omitempty"`
	Check     int      `json:"check,omitempty"` // the standard by which its point and bounds were checked
	Point     Floats   `json:"point,omitempty"` // by variable of the model
	Goals     Floats   `json:"goals,omitempty"`
	Bound     Floats   `json:"bound,omitempty"`
	Marginals Floats   `json:"marginals,omitempty"`

	Alternatives []Answer `json:"alternatives,omitempty"`

	// The rest lets later points of a sweep, or a resumed solve, build on this one.
	Limits     Floats   `json:"limits,omitempty"`
	Extended   Floats   `json:"extended,omitempty"` // the point with the variables that reformulation adds
	Designs    []Design `json:"designs,omitempty"`
	Exhaustive bool     `json:"exhaustive,omitempty"`
}

// Design is what a search learnt of one configuration.
type Design struct {
	Extended    Floats `json:"extended"`
	Multipliers Floats `json:"multipliers,omitempty"`
	Range       Floats `json:"range"` // its proved bound, and the objective found
	Converged   bool   `json:"converged,omitempty"`
	Best        bool   `json:"best,omitempty"`
}

// Floats are stored to the bit, infinities and NaN too.
type Floats []float64

// MarshalText writes little-endian IEEE 754 doubles in base64.
func (f Floats) MarshalText() ([]byte, error) {
	raw := make([]byte, 0, 8*len(f))
	for _, x := range f {
		raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(x))
	}
	return base64.StdEncoding.AppendEncode(nil, raw), nil
}

// UnmarshalText reads what MarshalText wrote.
func (f *Floats) UnmarshalText(text []byte) error {
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(raw)%8 != 0 {
		return errors.New("a list of numbers is malformed")
	}
	*f = make(Floats, len(raw)/8)
	for i := range *f {
		(*f)[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
	}
	return nil
}
