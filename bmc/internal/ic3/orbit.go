package ic3

import (
	"encoding/binary"
	"slices"

	"github.com/bmc/bmc/internal/circuit"
)

// orbit lists c and then its other images under the symmetry.
func (e *engine) orbit(c cube) []cube {
	images := []cube{c}
	seen := map[string]bool{key(c): true}
	for i := 0; i < len(images); i++ {
		for _, latchImage := range e.Symmetries {
			image := make(cube, len(c))
			for j, b := range images[i] {
				image[j] = circuit.Bit(2*latchImage[b.Latch()]) | b&1
			}
			slices.Sort(image)
			if k := key(image); !seen[k] {
				seen[k] = true
				images = append(images, image)
			}
		}
	}
	return images
}

func key(c cube) string {
	bytes := make([]byte, 0, 2*len(c))
	for _, b := range c {
		bytes = binary.AppendUvarint(bytes, uint64(b))
	}
	return string(bytes)
}
