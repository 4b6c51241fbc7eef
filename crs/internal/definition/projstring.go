package definition

// A PROJ string is a list of parameters, as in "+proj=utm +zone=33 +datum=WGS84". PROJ passes over those that it has no
// use for, so a slip of the pen moves the map in silence. Here each is struck off as it is read, and any that is left keeps
// the system from being understood.

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
	"github.com/polyq/polyq/crs/internal/projection"
)

const krovakKeys = "lat_0=49.5 lon_0=24.83333333333333 alpha=30.28813975277778 k=0.9999"

// projMethods has, for PROJ's name of a projection, the method and the keys that it takes besides lon_0, x_0 and y_0.
// A key may have a default.
var projMethods = map[string]struct {
	method int
	keys   string
}{
	"tmerc":      {projection.TransverseMercator, "lat_0 k"},
	"etmerc":     {projection.TransverseMercator, "lat_0 k"},
	"cass":       {projection.Cassini, "lat_0"},
	"omerc":      {projection.HotineB, "lat_0 lonc alpha gamma k"},
	"somerc":     {projection.HotineB, "lat_0 k"},
	"labrd":      {projection.Laborde, "lat_0 azi k"},
	"lcc":        {projection.LambertConic2SP, "lat_0 lat_1=0 lat_2 k"},
	"aea":        {projection.Albers, "lat_0 lat_1 lat_2"},
	"eqdc":       {projection.EquidistantConic, "lat_0 lat_1 lat_2"},
	"krovak":     {projection.KrovakNorth, krovakKeys},
	"mod_krovak": {projection.KrovakModifiedNorth, krovakKeys},
	"poly":       {projection.Polyconic, "lat_0"},
	"bonne":      {projection.Bonne, "lat_1"},
	"laea":       {projection.LambertAzimuthal, "lat_0"},
	"aeqd":       {projection.AzimuthalEquidistant, "lat_0"},
	"ortho":      {projection.Orthographic, "lat_0 alpha k"},
	"stere":      {projection.Stereographic, "lat_0 lat_ts k"},
	"sterea":     {projection.ObliqueStereographic, "lat_0 k"},
	"col_urban":  {projection.ColombiaUrban, "lat_0 h_0"},
	"nzmg":       {projection.NewZealand, "lat_0=-41 lon_0=173 x_0=2510000 y_0=6023150"},
	"merc":       {projection.MercatorB, "lat_ts k"},
	"webmerc":    {projection.WebMercator, ""},
	"eqc":        {projection.EquidistantCylindrical, "lat_ts"},
	"cea":        {projection.CylindricalEqualArea, "lat_ts"},
	"mill":       {projection.Miller, ""},
	"gall":       {projection.Gall, ""},
	"sinu":       {projection.Sinusoidal, ""},
	"eqearth":    {projection.EqualEarth, ""},
	"moll":       {projection.Mollweide, ""},
	"eck1":       {projection.EckertI, ""},
	"eck2":       {projection.EckertII, ""},
	"eck3":       {projection.EckertIII, ""},
	"eck4":       {projection.EckertIV, ""},
	"eck5":       {projection.EckertV, ""},
	"eck6":       {projection.EckertVI, ""},
	"natearth":   {projection.NaturalEarth, ""},
	"natearth2":  {projection.NaturalEarthII, ""},
	"robin":      {projection.Robinson, ""},
	"aitoff":     {projection.Aitoff, ""},
	"wintri":     {projection.WinkelTripel, "lat_1"},
	"vandg":      {projection.VanDerGrinten, ""},
}

// projVariants has the methods that a further parameter chooses.
var projVariants = []struct {
	name, key, value string
	method           int
}{
	{"cass", "hyperbolic", "", projection.HyperbolicCassini},
	{"omerc", "no_uoff", "", projection.HotineA},
	{"omerc", "no_off", "", projection.HotineA},
	{"mod_krovak", "axis", "swu", projection.KrovakModified},
	{"laea", "R_A", "", projection.LambertAzimuthalSphere},
	{"aeqd", "guam", "", projection.Guam},
	{"ortho", "f", "0", projection.OrthographicSphere},
	{"cea", "R_A", "", projection.CylindricalEqualAreaSphere},
	{"mill", "R_A", "", projection.Miller},
	{"vandg", "R_A", "", projection.VanDerGrinten},
}

var projRoles = map[string]role{
	"lat_0": latitude, "lon_0": longitude, "lonc": longitude, "lat_1": parallel1, "lat_ts": parallel1, "lat_2": parallel2,
	"k": scale, "x_0": easting, "y_0": northing, "alpha": azimuth, "azi": azimuth, "gamma": rotation, "h_0": height,
}

var projDatums = map[string]int{
	"WGS84": epsg.WGS84, "NAD83": 6269, "NAD27": 6267, "GGRS87": 6121, "potsdam": 6314, "carthage": 6223,
	"hermannskogel": 6312, "ire65": 6299, "nzgd49": 6272, "OSGB36": 6277,
}

// projEllipsoids has, for the name of an ellipsoid, the code of some datum on it.
var projEllipsoids = map[string]int{
	"WGS84": epsg.WGS84, "GRS80": 6019, "WGS72": 6322, "WGS66": 6760, "NWL9D": 6025, "GRS67": 6036, "aust_SA": 6003, "intl": 6022,
	"clrk66": 6008, "clrk80": 6013, "clrk80ign": 6011, "bessel": 6004, "bess_nam": 6293, "airy": 6001, "mod_airy": 6002,
	"krass": 6024, "helmert": 6020, "evrst30": 6015, "evrst48": 6018, "evrst69": 6751, "evrstSS": 6016, "IAU76": 6610,
	"GSK2011": 1159, "PZ90": 6740, "sphere": 6052,
}

var projUnits = map[string]Unit{
	"m": metre, "km": {"kilometre", 1000}, "ft": {"foot", 0.3048}, "us-ft": usFoot, "yd": {"yard", 0.9144},
	"mi": {"Statute mile", 1609.344}, "ch": {"chain", 20.1168}, "link": {"link", 0.201168},
	"ind-yd": {"Indian yard (1937)", 0.91439523},
}

var projAxes = map[string][]string{
	"enu": {"east", "north"}, "neu": {"north", "east"}, "wnu": {"west", "north"}, "esu": {"east", "south"},
	"wsu": {"west", "south"}, "swu": {"south", "west"},
}

type projString struct {
	left     map[string]string // the parameters that have not been read
	obstacle string            // the first
}

// fromPROJString reports false if the definition is none.
func fromPROJString(definition string) (System, bool) {
	words := strings.Fields(definition)
	if !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(strings.TrimPrefix(word, "+"), "proj=") }) {
		return System{}, false
	}
	p := projString{left: map[string]string{}}
	for _, word := range words {
		key, value, _ := strings.Cut(strings.TrimPrefix(word, "+"), "=")
		if key == "k_0" {
			key = "k"
		}
		if earlier, ok := p.left[key]; ok && earlier != value {
			p.refuse("two values of +" + key)
		}
		p.left[key] = value
	}
	s := System{Name: strings.Join(words, " "), Unit: degreeUnit}
	name := p.take("proj")
	s.Geographic = slices.Contains([]string{"longlat", "lonlat", "latlong", "latlon"}, name)
	if !s.Geographic {
		s.Projection = p.projection(name)
		s.Unit = p.unit()
	}
	s.Datum = p.datum()
	if p.has("axis") {
		s.setAxes(lookUp(&p, "axis", projAxes)...)
	}
	if name == "krovak" && s.SouthFirst {
		s.Projection.Name = "Krovak"
	}
	p.strike("no_defs", "")
	p.strike("wktext", "")
	p.strike("type", "crs")
	for _, key := range slices.Sorted(maps.Keys(p.left)) {
		p.refuseParameter(key, p.left[key])
	}
	s.Obstacle = p.obstacle
	s.settle()
	return s, true
}

func (p *projString) refuse(what string) { p.obstacle = cmp.Or(p.obstacle, what) }

func (p *projString) refuseParameter(key, value string) {
	p.refuse("the parameter +" + strings.TrimSuffix(key+"="+value, "="))
}

func (p *projString) has(key string) bool {
	_, ok := p.left[key]
	return ok
}

func (p *projString) take(key string) string {
	defer delete(p.left, key)
	return p.left[key]
}

// strike takes a parameter if it has just this value, and reports whether it did.
func (p *projString) strike(key, value string) bool {
	found := p.has(key) && p.left[key] == value
	if found {
		delete(p.left, key)
	}
	return found
}

// number takes a parameter that is a number or an angle.
func (p *projString) number(key string) float64 {
	text := p.take(key)
	value := parseAngle(text)
	if math.IsNaN(value) {
		p.refuseParameter(key, text)
	}
	return value
}

// lookUp takes a parameter whose value is a name in a table.
func lookUp[Value any](p *projString, key string, table map[string]Value) Value {
	name := p.take(key)
	value, ok := table[name]
	if !ok {
		p.refuseParameter(key, name)
	}
	return value
}

var sexagesimal = regexp.MustCompile(`^(-?)([\d.]+)(?:[d°](?:([\d.]+)'(?:([\d.]+)")?)?)?([NESW]?)$`)

// parseAngle is parseNumber that also reads degrees, minutes and seconds, as in 4d21'25"E.
func parseAngle(text string) float64 {
	m := sexagesimal.FindStringSubmatch(text)
	if m == nil {
		return parseNumber(text)
	}
	angle := parseNumber(m[2]) + parseNumber("0"+m[3])/60 + parseNumber("0"+m[4])/3600
	if (m[1] == "-") != (m[5] == "S" || m[5] == "W") {
		return -angle
	}
	return angle
}

func (p *projString) projection(name string) Projection {
	if name == "utm" {
		return p.utm()
	}
	form, ok := projMethods[name]
	if !ok {
		p.refuse("the projection +proj=" + name)
		return Projection{}
	}
	for _, v := range projVariants {
		if v.name == name && p.strike(v.key, v.value) {
			form.method = v.method
		}
	}
	if name == "omerc" && !p.has("lonc") { // PROJ would pass over a +lon_0 in its place
		p.refuse("no +lonc")
	}
	projected := Projection{Method: form.method}
	for _, field := range strings.Fields(form.keys + " lon_0 x_0 y_0") {
		switch key, otherwise, _ := strings.Cut(field, "="); {
		case p.has(key):
			projected.add(string(projRoles[key]), p.number(key))
		case otherwise != "":
			projected.add(string(projRoles[key]), parseNumber(otherwise))
		}
	}
	for key, r := range projRoles { // programs write these for any projection
		if p.has(key) && parseAngle(p.left[key]) == r.neutral() {
			p.take(key)
		}
	}
	p.complete(name, &projected)
	projected.Name = methodOf(projected.Method).Name
	return projected
}

// complete adds what PROJ's name of a projection implies.
func (p *projString) complete(name string, projected *Projection) {
	switch origin := projected.value(latitude); {
	case name == "somerc":
		projected.set(azimuth, 90)
	case name == "krovak", name == "mod_krovak":
		projected.set(parallel1, 78.5)
	case name == "ortho" && (projected.value(azimuth) != 0 || projected.value(scale) != 1):
		projected.Method = projection.LocalOrthographic
	case name == "stere" && isPole(origin) && projected.has(parallel1):
		parallel := math.Copysign(projected.value(parallel1), origin)
		projected.remove(parallel1)
		if !isPole(parallel) {
			projected.Method = projection.PolarStereographicB
			projected.remove(latitude)
			projected.set(parallel1, parallel)
		}
	case name == "omerc" && !projected.has(azimuth):
		p.refuse("no +alpha")
	case name == "lcc" && !projected.has(parallel2) && !projected.has(latitude): // PROJ's programs disagree on what that means
		p.refuse("neither +lat_0 nor +lat_2")
	case name == "wintri" && !projected.has(parallel1): // they take either 0° or Winkel's own
		p.refuse("no +lat_1, which is 50.467 on Winkel's own map")
	}
}

func (p *projString) utm() Projection {
	zone := parseNumber(p.take("zone"))
	if zone != math.Round(zone) || zone < 1 || zone > 60 {
		p.refuse("no +zone from 1 to 60")
	}
	if p.strike("south", "") {
		zone = -zone
	}
	return utmZone(zone)
}

func (p *projString) unit() Unit {
	switch {
	case p.has("units"):
		return lookUp(p, "units", projUnits)
	case p.has("to_meter"):
		return Unit{"unknown", p.number("to_meter")}
	}
	return metre
}

// datum returns WGS 84 if the string names neither a datum nor an ellipsoid.
func (p *projString) datum() Datum {
	d, shaped := p.ellipsoid()
	if p.has("datum") || !shaped {
		p.left["datum"] = cmp.Or(p.left["datum"], "WGS84")
		named := DatumOf(cmp.Or(lookUp(p, "datum", projDatums), epsg.WGS84))
		if shaped && !named.SameEllipsoid(d) {
			p.refuse("an ellipsoid that is not that of its +datum")
		}
		d = named
	}
	if p.has("pm") {
		d.MeridianName, d.Meridian = p.meridian()
	}
	if p.has("towgs84") {
		d.setShift(p.shift())
	}
	d.Grid = p.take("nadgrids")
	return d
}

// ellipsoid returns a datum that has nothing else, and reports whether the string gives one.
func (p *projString) ellipsoid() (Datum, bool) {
	d := Datum{Name: "unknown", Ellipsoid: "unknown"}
	switch {
	case p.has("R"):
		d.SemiMajorAxis = p.number("R")
	case p.has("a"):
		d.SemiMajorAxis = p.number("a")
		d.InverseFlattening = p.inverseFlattening(d.SemiMajorAxis)
	case p.has("ellps"):
		d.takeEllipsoidOf(lookUp(p, "ellps", projEllipsoids))
	default:
		return d, false
	}
	return d, true
}

func (p *projString) inverseFlattening(semiMajorAxis float64) float64 {
	flattening := 0.0
	switch {
	case p.has("rf"):
		return p.number("rf")
	case p.has("f"):
		flattening = p.number("f")
	case p.has("b"):
		flattening = (semiMajorAxis - p.number("b")) / semiMajorAxis
	}
	if flattening == 0 {
		return 0
	}
	return 1 / flattening
}

func (p *projString) meridian() (name string, longitude float64) {
	for _, d := range epsg.Datums() {
		if p.strike("pm", strings.ToLower(d.Meridian)) {
			return d.Meridian, d.MeridianLongitude
		}
	}
	return "unknown", p.number("pm")
}

func (p *projString) shift() []float64 {
	text := p.take("towgs84")
	var values []float64
	for field := range strings.SplitSeq(text, ",") {
		values = append(values, parseNumber(field))
	}
	if len(values) != 3 && len(values) != 7 || slices.ContainsFunc(values, math.IsNaN) {
		p.refuseParameter("towgs84", text)
	}
	return append(values, make([]float64, 7)...)[:7]
}
