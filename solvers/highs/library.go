package highs

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// PathVariable names the environment variable that overrides the search for HiGHS.
const PathVariable = "ISD_HIGHS"

const runSetup = `run "isdc setup" to install HiGHS ` + PinnedVersion + " for this user"

// Library is a loaded copy of HiGHS.
type Library struct {
	entryPoints
	place
	Path    string
	Version string
}

// place is one stop in the search for HiGHS.
type place struct {
	Origin string // such as "in the data folder"
	remedy string // for a faulty library there
}

// LibraryError says that HiGHS is missing or faulty, and how to mend that.
type LibraryError struct {
	Problem string
	Remedy  string
}

func (e *LibraryError) Error() string { return e.Problem + "\nTo mend this, " + e.Remedy + "." }

var (
	inVariable = place{"named by " + PathVariable, "point " + PathVariable + " at a sound library, or unset it and " + runSetup}
	inProgram  = place{"beside the program", "delete that file and " + runSetup}
	inData     = place{"in the data folder", runSetup}
	inSystem   = place{"on the system's library path", runSetup}
)

var loaded struct {
	sync.Mutex
	library *Library
}

// Load finds HiGHS and loads it, once. It looks in ISD_HIGHS, beside the executable, in the user's data
// folder, then on the system's path. The first file found must be sound, or the error is a *LibraryError.
func Load() (*Library, error) {
	loaded.Lock()
	defer loaded.Unlock()
	var err error
	if loaded.library == nil {
		loaded.library, err = search(libraryNames())
	}
	return loaded.library, err
}

// search ends by asking the system's loader for systemNames.
func search(systemNames []string) (*Library, error) {
	if path := os.Getenv(PathVariable); path != "" {
		if inside, ok := libraryIn(path); ok {
			path = inside
		}
		return inVariable.openFile(path)
	}
	if program, err := os.Executable(); err == nil {
		if behindLink, err := filepath.EvalSymlinks(program); err == nil {
			program = behindLink
		}
		if path, ok := libraryIn(filepath.Dir(program)); ok {
			return inProgram.openFile(path)
		}
	}
	if folder, err := installFolder(); err == nil {
		if path, ok := libraryIn(folder); ok {
			return inData.openFile(path)
		}
	}
	for _, name := range systemNames {
		if entry, err := dlopen(name); err == nil {
			return inSystem.accept(entry.path(), entry)
		}
	}
	return nil, &LibraryError{"the HiGHS solver library is not installed", runSetup}
}

// libraryNames lists the plain name, then the versioned one that system packages use.
func libraryNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"libhighs.dylib", "libhighs.1.dylib"}
	}
	return []string{"libhighs.so", "libhighs.so.1"}
}

func libraryIn(folder string) (path string, ok bool) {
	for _, name := range libraryNames() {
		path = filepath.Join(folder, name)
		if _, err := os.Lstat(path); err == nil {
			return path, true
		}
	}
	return "", false
}

func (p place) openFile(path string) (*Library, error) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute // a bare name would start the system's own search
	}
	if err := checkWhole(path); err != nil {
		return nil, p.fault(path, err)
	}
	entry, err := dlopen(path)
	if err != nil {
		return nil, p.fault(path, err)
	}
	return p.accept(path, entry)
}

// checkWhole refuses an ELF file that was cut short, which would crash the loader.
func checkWhole(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("it is neither a library nor a folder that holds %s", libraryNames()[0])
	}
	file, err := os.Open(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }()
	var header struct {
		Magic                       [6]byte
		_                           [34]byte
		SectionsAt                  uint64
		_                           [10]byte
		SectionBytes, SectionNumber uint16
	}
	const littleELF64 = "\x7fELF\x02\x01"
	if binary.Read(file, binary.LittleEndian, &header) == nil && string(header.Magic[:]) == littleELF64 &&
		header.SectionsAt+uint64(header.SectionBytes)*uint64(header.SectionNumber) > uint64(info.Size()) {
		return errors.New("the file is cut short")
	}
	return nil
}

func (p place) accept(path string, entry entryPoints) (*Library, error) {
	library := &Library{entryPoints: entry, place: p, Path: path, Version: entry.version()}
	if library.Version == "1.14.0" {
		return nil, p.fault(path, errors.New("version 1.14.0 returns wrong optima"))
	}
	probe := entry.create()
	defer probe.destroy()
	if bytes := probe.integerBytes(); probe.crash() != 0 {
		return nil, p.fault(path, errors.New("it crashes as soon as it is used"))
	} else if bytes != 4 {
		return nil, p.fault(path, errors.New("it was built with 64-bit indices"))
	}
	return library, nil
}

func (p place) fault(path string, cause error) error {
	reason := strings.TrimPrefix(cause.Error(), path+": ")
	return &LibraryError{fmt.Sprintf("cannot use the HiGHS library %s (%s): %s", path, p.Origin, reason), p.remedy}
}

// SelfTest solves min 2x + 3z subject to x + z >= 4.5, with x and z in [0, 10], with z integer and without.
// The optimum is 9 both times; a faulty presolve has been known to say 15. The error is a *LibraryError.
func (l *Library) SelfTest() error {
	m := l.newModel()
	defer m.Close()
	m.AddColumn(0, 10, 2, false)
	m.AddColumn(0, 10, 3, true)
	m.AddRow(4.5, math.Inf(1), []int32{0, 1}, []float64{1, 1})
	for _, relax := range []bool{false, true} {
		s, err := m.Solve(context.Background(), Options{Relax: relax})
		if err != nil {
			return l.fault(l.Path, err)
		}
		if s.Status != Optimal || math.Abs(s.Objective-9) > 1e-6 {
			return l.fault(l.Path, fmt.Errorf("a test problem whose optimum is 9 ended %v at %g", s.Status, s.Objective))
		}
	}
	return nil
}
