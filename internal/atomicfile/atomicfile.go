// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Probe reports, before any work is done, a path that Write could not write.
func Probe(path string) error {
	errProbed := errors.New("probed")
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil // opening a pipe would block, and closing it would end it
	}
	if err := Write(path, func(io.Writer) error { return errProbed }); !errors.Is(err, errProbed) {
		return err
	}
	return nil
}

// Write replaces the file with what write produces, unless that fails. A device
// or a pipe is written in place.
func Write(path string, write func(io.Writer) error) error {
	target, mode := path, fs.FileMode(0o666)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if info, err := os.Stat(path); err == nil {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return failure(path, err)
		}
		if mode = info.Mode(); !mode.IsRegular() {
			return fill(path, f, write)
		}
		f.Close()
	}
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".bmc-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return failure(path, err)
	}
	defer os.Remove(temporary)
	if err := fill(path, f, write); err != nil {
		return err
	}
	return failure(path, os.Rename(temporary, target))
}

func fill(path string, f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriter(f)
	err := write(w)
	return cmp.Or(failure(path, w.Flush()), failure(path, f.Close()), err)
}

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}
