package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"h2flow/scenario"
)

// policySeed is a seed for the policy that shares no stream with the world's. It has 53 bits, so that it survives
// JSON in any language.
func policySeed(future *scenario.Future) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "policy %d %d", future.Seed, future.Scenario))
	return binary.LittleEndian.Uint64(sum[:]) >> 11
}
