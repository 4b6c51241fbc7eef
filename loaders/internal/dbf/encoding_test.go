package dbf

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders/internal/text"
)

func TestEveryLanguageDriverHasAnEncoding(t *testing.T) {
	for id, page := range codePages {
		assert.NotNil(t, text.CodePage(page), "%#x", id)
	}
}
