package text

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestUpperHalvesAreWhole(t *testing.T) {
	for page, upper := range upperHalves {
		assert.Equal(t, 128, utf8.RuneCountInString(upper), page)
	}
}

func TestEveryNamedPageIsKnown(t *testing.T) {
	for page := range namedPages {
		assert.NotNil(t, CodePage(page), page)
	}
	for name := range pageOfName {
		assert.NotNil(t, Lookup(name), name)
	}
}

func TestCodePagesAgreeWithIconv(t *testing.T) {
	// The text is longer than a decoder's first buffer.
	for page, word := range map[int]string{
		737: "Σάμος", 771: "Šiaulių", 775: "Rīga", 813: "Σάμος", 856: "חיפה", 857: "Muğla", 861: "Þórshöfn",
		869: "Σάμος", 912: "Łódź", 922: "Võru", 1125: "Київ", 949: "서울", 950: "臺北", 874: "ภูเก็ต",
	} {
		name := fmt.Sprintf("CP%d", page)
		want := strings.Repeat(word+" ", 100)
		iconv := exec.CommandContext(t.Context(), "iconv", "-f", "UTF-8", "-t", name)
		iconv.Stdin = bytes.NewBufferString(want)
		encoded, err := iconv.Output()
		if err != nil {
			t.Skipf("no iconv with %s: %v", name, err)
		}
		got, ok := NewDecoder(Lookup(name)).String(encoded, false)
		require.True(t, ok, name)
		require.Equal(t, want, got, name)
	}
}
