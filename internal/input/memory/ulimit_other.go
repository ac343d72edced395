//go:build !linux

package memory

import "errors"

// fromUlimit has no answer, since only Linux enforces those limits.
func fromUlimit() (uint64, error) { return 0, errors.ErrUnsupported }
