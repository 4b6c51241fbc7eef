package flatgeobuf

import (
	"cmp"
	"strconv"
	"strings"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A header is what a file says of all its features.
type header struct {
	name      string
	extent    *orb.Bound // may be nil
	shape     shape
	ordinates column.Ordinates // only for writing: each geometry is read with those that it has
	fields    []field
	count     uint64 // 0 if it is unknown
	nodeSize  uint16 // of the index; 0 if there is none
	system    system
}

const defaultNodeSize = 16

func parseHeader(bytes []byte) (header, error) {
	t := new(buffer).root(bytes)
	h := header{
		shape:    shape(t.number(headerGeometryType, 1, 0)),
		fields:   parseFields(t.children(headerColumns)),
		count:    t.number(headerCount, 8, 0),
		nodeSize: uint16(t.number(headerNodeSize, 2, defaultNodeSize)),
		system:   parseSystem(t.child(headerCRS)),
	}
	if envelope := t.vector(headerEnvelope, ordinateSize); len(envelope) == 2*pointSize {
		if box := boxAt(envelope); box.Finite() {
			h.extent = new(box.Orb())
		}
	}
	if h.count == 0 {
		h.nodeSize = 0
	}
	if h.nodeSize == 1 {
		t.fail(record.Corrupt("the nodes of the index are said to have one child each"))
	}
	return h, t.err
}

// encode returns the header with its length.
func (h *header) encode() []byte {
	b := flatbuffers.NewBuilder(0)
	name := b.CreateString(h.name)
	columns := make([]flatbuffers.UOffsetT, len(h.fields))
	for i, c := range h.fields {
		columns[i] = c.build(b)
	}
	columnVector := b.CreateVectorOfTables(columns)
	system := h.system.build(b)
	var envelope flatbuffers.UOffsetT
	if h.extent != nil {
		envelope = (&encoder{Builder: b}).points([]orb.Point{h.extent.Min, h.extent.Max})
	}
	b.StartObject(headerSlots)
	b.PrependUint64Slot(headerCount, h.count, 0)
	b.PrependUOffsetTSlot(headerName, name, 0)
	b.PrependUOffsetTSlot(headerEnvelope, envelope, 0)
	b.PrependUOffsetTSlot(headerColumns, columnVector, 0)
	b.PrependUOffsetTSlot(headerCRS, system, 0)
	b.PrependUint16Slot(headerNodeSize, h.nodeSize, defaultNodeSize)
	b.PrependByteSlot(headerGeometryType, byte(h.shape), 0)
	b.PrependBoolSlot(headerHasZ, h.ordinates.Has(column.Z), false)
	b.PrependBoolSlot(headerHasM, h.ordinates.Has(column.M), false)
	b.FinishSizePrefixed(b.EndObject())
	return b.FinishedBytes()
}

// A system is a coordinate system by an organization's code, by WKT, or by both. The zero value is unknown.
type system struct{ organization, code, wkt string }

func parseSystem(t table) system {
	s := system{organization: cmp.Or(t.text(crsOrganization), "EPSG"), code: t.text(crsCodeText), wkt: t.text(crsWKT)}
	if code := int32(t.number(crsCode, 4, 0)); code > 0 {
		s.code = strconv.Itoa(int(code))
	}
	return s
}

// systemOf returns the system for a definition, and whether the format can hold that.
func systemOf(definition string) (s system, ok bool) {
	parsed := crs.Parse(definition)
	s.wkt = parsed.WKT()
	if authority, code := parsed.ExactCode(); code != 0 {
		s.organization = authority
		s.code = strconv.Itoa(code)
	} else if s.wkt == "" && strings.Count(definition, ":") == 1 && !strings.ContainsAny(definition, " [{") {
		s.organization, s.code, _ = strings.Cut(definition, ":")
	}
	return s, s != system{} || definition == ""
}

// definition prefers the code, unless only the WKT is understood.
func (s system) definition() string {
	if s.code == "" {
		return s.wkt
	}
	name := strings.ToUpper(s.organization) + ":" + s.code
	if crs.Parse(name).Unit() == 0 {
		return cmp.Or(s.wkt, name)
	}
	return name
}

func (s system) build(b *flatbuffers.Builder) flatbuffers.UOffsetT {
	if s == (system{}) {
		return 0
	}
	organization := optionalString(b, s.organization)
	wkt := optionalString(b, s.wkt)
	var codeText flatbuffers.UOffsetT
	code, err := strconv.ParseInt(s.code, 10, 32)
	if err != nil {
		code = 0
		codeText = optionalString(b, s.code)
	}
	b.StartObject(crsSlots)
	b.PrependUOffsetTSlot(crsOrganization, organization, 0)
	b.PrependInt32Slot(crsCode, int32(code), 0)
	b.PrependUOffsetTSlot(crsWKT, wkt, 0)
	b.PrependUOffsetTSlot(crsCodeText, codeText, 0)
	return b.EndObject()
}

func optionalString(b *flatbuffers.Builder, s string) flatbuffers.UOffsetT {
	if s == "" {
		return 0
	}
	return b.CreateString(s)
}
