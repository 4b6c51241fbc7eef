#!/usr/bin/env python3
"""Writes epsg.zip from PROJ's copy of the EPSG dataset. Needs GDAL's Python module, as conda-forge's gdal has it.

A name that the old epsg.zip has is kept, since files carry it though the dataset may not.

epsg.go describes the entries. Angles are in degrees, lengths in metres, and fields are parted by tabs.
"""
import collections
import math
import os
import re
import sqlite3
import zipfile

from osgeo import gdal, osr

CODES_PER_ENTRY = 200
WGS84 = 6326
GREENWICH = 8901
SEXAGESIMAL = 9110
NTV2 = 9615
IN_EPSG_TERMS = re.compile(r'PARAMETER\["[^"]* |DATUM\["[^"]*\)",SPHEROID\[[^]]*]],PRIMEM\["(?!Greenwich)')
COORDINATE_FRAME = (1032, 9607, 9636)  # Helmert methods whose rotations have the other sign
STATIC_HELMERT = COORDINATE_FRAME + (1031, 1033, 1061, 1063, 9603, 9606)

# EPSG has moved some systems to a datum of their own. Files still name the one that they had, to which this leads.
FORMER_DATUMS = {
    1391: 6258,  # Finland
    1407: 6258,  # Norway
    1193: 6140,  # Quebec
    1329: 6686,  # Colombia
    1359: 6054,  # NSIDC's ellipsoid
    1360: 6053,  # NSIDC's sphere
}

osr.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
path = next(p for folder in osr.GetPROJSearchPaths() if os.path.exists(p := os.path.join(folder, "proj.db")))
database = sqlite3.connect(f"file:{path}?mode=ro", uri=True)
database.row_factory = sqlite3.Row
entries = collections.defaultdict(lambda: "\n")


def table(name, condition="1", authority="EPSG"):
    """Returns an authority's rows of a table by code: current ones first, then retired ones."""
    rows = database.execute(f"select * from {name} where auth_name = ? and {condition}", (authority,)).fetchall()
    rows.sort(key=lambda row: (row["deprecated"], row["code"]))
    return {row["code"]: row for row in rows}


def earlier(prefix):
    """Returns the lines of some entries in the extract that is being replaced."""
    with zipfile.ZipFile("epsg.zip") as archive:
        return [line.split("\t") for name in archive.namelist() if name.startswith(prefix)
                for line in archive.read(name).decode().strip("\n").split("\n")]


def add(entry, *fields):
    entries[entry] += "\t".join("%.15g" % f if isinstance(f, float) else str(f) for f in fields) + "\n"


units = table("unit_of_measure")
ellipsoids = table("ellipsoid")
meridians = table("prime_meridian")
datums = table("geodetic_datum")
geodetic = table("geodetic_crs")
geographic = table("geodetic_crs", "type = 'geographic 2D'")
projected = table("projected_crs")
conversions = table("conversion")
extents = table("extent")
earlier_texts = {int(code): text for code, text in earlier("prj/")}


def convert(value, unit):
    """Returns a value in degrees, metres or unity."""
    if value is None:
        return 0.0
    if unit == SEXAGESIMAL:
        degrees, rest = ("%.12f" % abs(value)).split(".")
        seconds = float(rest[2:4] + "." + rest[4:])
        return math.copysign(int(degrees) + int(rest[:2]) / 60 + seconds / 3600, value)
    size = units[unit]["conv_factor"]
    if units[unit]["type"] == "angle":
        size = float("%.13g" % math.degrees(size))
    return value * size


def extent(kind, code):
    """Returns the first area of use of an object."""
    usage = database.execute(
        "select extent_code from usage where object_table_name = ? and object_auth_name = 'EPSG' and object_code = ?",
        (kind, code)).fetchone()
    return extents[usage[0]]


def area(kind, code):
    """Returns the box of that: west, south, east and north."""
    box = extent(kind, code)
    sides = [box[side] for side in ("west_lon", "south_lat", "east_lon", "north_lat")]
    return "-180 -90 180 90" if None in sides else "%g %g %g %g" % tuple(sides)


def aliases(kind, code, source="%"):
    return [row[0] for row in database.execute(
        "select alt_name from alias_name where table_name = ? and auth_name = 'EPSG' and code = ? and source like ?", (kind, code, source))]


def normalized(name):
    return re.sub("[^a-z0-9]", "", name.lower())


def reference(code, replace_retired, authority="EPSG"):
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "YES" if replace_retired else "NO")
    system = osr.SpatialReference()
    system.SetFromUserInput(f"{authority}:{code}")
    return system


def esri_wkt(code, replace_retired=False, authority="EPSG"):
    try:
        return reference(code, replace_retired, authority).ExportToWkt(["FORMAT=WKT1_ESRI"])
    except RuntimeError:
        return ""


def prj(system):
    """Returns the text of a .prj file. A retired system goes by its successor's name if only that differs.

    Where PROJ now has EPSG's name for a parameter or a datum, which ArcGIS does not know, the earlier text stays.
    """
    own = esri_wkt(system["code"])
    moved = geodetic[system["code"] if system["code"] in geodetic else system["geodetic_crs_code"]]["datum_code"] in FORMER_DATUMS
    if not moved and (not own or IN_EPSG_TERMS.search(own)):
        own = earlier_texts.get(system["code"], own)
    if not system["deprecated"]:
        return own
    successor = esri_wkt(system["code"], replace_retired=True)
    nameless = [re.sub(r'(PROJCS|GEOGCS)\["[^"]*"', "", wkt) for wkt in (own, successor)]
    return successor if nameless[0] == nameless[1] else own


def identifiable(system, wkt):
    """Adds the code to a text that PROJ would take for another system or for none, as where WKT 1 has no word for its method."""
    if system["deprecated"] or system["code"] not in projected:
        return wkt
    wkt = re.sub(r',AUTHORITY\[[^]]*]]$', "]", wkt)  # of an earlier text
    read = osr.SpatialReference(wkt)
    if read.IsSame(reference(system["code"], False), ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"]):
        return wkt
    matches = [match.GetAuthorityCode(None) for match, confidence in read.FindMatches() if confidence >= 90]
    return wkt if matches == [str(system["code"])] else f'{wkt[:-1]},AUTHORITY["EPSG",{system["code"]}]]'


def write_systems():
    methods = {}
    current_names, former_names = set(), dict(reversed(earlier("names")))
    for system in sorted([*geographic.values(), *projected.values()], key=lambda s: (s["deprecated"], s["code"])):
        code = system["code"]
        group = code // CODES_PER_ENTRY
        if wkt := prj(system):
            add(f"prj/{group}", code, identifiable(system, wkt))
            add("names", name := normalized(wkt.split('"')[1]), code)
            current_names.add(name)
        for name in aliases("geodetic_crs" if code in geographic else "projected_crs", code, "ESRI%"):
            former_names.setdefault(normalized(name), code)
        start = [code, system["name"], system["coordinate_system_code"]]
        if code in geographic:
            add(f"systems/{group}", *start, area("geodetic_crs", code), system["datum_code"])
            continue
        conversion = conversions[system["conversion_code"]]
        given = [f"param{i}_" for i in range(1, 8) if conversion[f"param{i}_code"]]
        values = [convert(conversion[p + "value"], conversion[p + "uom_code"]) for p in given]
        method = conversion["method_code"]
        names = [f"{conversion[p + 'code']} {conversion[p + 'name']}" for p in given]
        assert methods.setdefault(method, [conversion["method_name"], *names])[1:] == names
        datum = geodetic[system["geodetic_crs_code"]]["datum_code"]
        add(f"systems/{group}", *start, area("projected_crs", code), datum, method, *values)
    for name, code in sorted(former_names.items()):
        if name not in current_names:
            add("names", name, code)
    for code, fields in sorted(methods.items()):
        add("methods", code, *fields)
    for code in sorted({s["coordinate_system_code"] for s in [*geographic.values(), *projected.values()]}):
        axes = database.execute("select * from axis where coordinate_system_auth_name = 'EPSG' and "
                                "coordinate_system_code = ? order by coordinate_system_order", (code,)).fetchall()
        unit = units[axes[0]["uom_code"]]
        if unit["conv_factor"] is None or unit["name"].startswith("degree"):
            unit = units[9102]
        add("axes", code, unit["name"], unit["conv_factor"],
            *(axis[field] for axis in axes[:2] for field in ("name", "abbrev", "orientation")))


def write_esri_systems():
    for code in {**table("geodetic_crs", "type = 'geographic 2D'", "ESRI"), **table("projected_crs", authority="ESRI")}:
        if wkt := esri_wkt(code, authority="ESRI"):
            add(f"esri/{code // CODES_PER_ENTRY}", code, wkt)
            add("esri/names", normalized(wkt.split('"')[1]), code)


def write_systems_with_heights():
    compound = table("compound_crs")
    for code, whole in {**table("geodetic_crs", "type = 'geographic 3D'"), **compound}.items():
        for replace_retired in (False, True):  # some retired systems have a horizontal part only by way of a successor
            system = reference(code, replace_retired)
            system.DemoteTo2D()
            if horizontal := system.GetAuthorityCode(None):
                add(f"systems/{code // CODES_PER_ENTRY}", code, horizontal)
                add("wholes", code, horizontal, whole["vertical_crs_code"] if code in compound else 0, whole["name"])
                break


def write_vertical_systems():
    vertical_datums = table("vertical_datum")
    names = {int(row[0]): {row[1], *row[6].split('"')[1:2], *row[7:]} for row in earlier("verticals")}
    for code, system in table("vertical_crs").items():
        axis = database.execute("select * from axis where coordinate_system_auth_name = 'EPSG' and coordinate_system_code = ?",
                                (system["coordinate_system_code"],)).fetchone()
        unit = units[axis["uom_code"]]
        wkt = esri_wkt(code)
        former_names = names.get(code, set()) - {system["name"], *wkt.split('"')[1:2]}
        add("verticals", code, system["name"], vertical_datums[system["datum_code"]]["name"],
            unit["name"], unit["conv_factor"], axis["orientation"], wkt, *sorted(former_names))


def ends(operation):
    return [geodetic[operation[end + "_crs_code"]]["datum_code"] for end in ("source", "target")]


def operations(kind, condition):
    """Returns the current operations between geodetic systems that no other has superseded."""
    superseded = {row[0] for row in database.execute(
        "select superseded_code from supersession where superseded_table_name = ? and replacement_table_name = ? "
        "and superseded_auth_name = 'EPSG' and same_source_target_crs", (kind, kind))}
    return [o for o in table(kind, "not deprecated and " + condition).values()
            if o["code"] not in superseded and o["source_crs_code"] in geodetic and o["target_crs_code"] in geodetic]


def longitude_rotations():
    """Yields each with its two datums, and the seconds of arc that it turns by besides the change of prime meridian."""
    for o in operations("other_transformation", "method_name = 'Longitude rotation'"):
        source, target = (datums[code] for code in ends(o))
        start, end = (meridians[datum["prime_meridian_code"]] for datum in (source, target))
        change = convert(start["longitude"], start["uom_code"]) - convert(end["longitude"], end["uom_code"])
        if source["ellipsoid_code"] == target["ellipsoid_code"]:
            yield o, source, target, round((convert(o["param1_value"], o["param1_uom_code"]) - change) * 3600, 4)


def find_frames():
    """Maps each datum to the one that differs from it only in counting from Greenwich, or else to itself."""
    frames = {code: code for code in datums}
    for _, source, target, seconds in longitude_rotations():
        if seconds == 0 and target["prime_meridian_code"] == GREENWICH:
            frames[source["code"]] = target["code"]
    return frames


def add_shift(kind, operation, frames, values, ntv2="", region=""):
    source, target = (frames[code] for code in ends(operation))
    variant = re.search(r"\((\d+)\)$", operation["name"])
    accuracy = "Inf" if operation["accuracy"] is None else operation["accuracy"]
    if source != target:
        add("shifts", operation["code"], source, target, variant[1] if variant else 0, accuracy, area(kind, operation["code"]), ntv2, region, *values)


def write_shifts(frames):
    """Returns the datums that are over 10 m from WGS 84 by a translation that leads straight there."""
    distant = set()
    for o in operations("helmert_transformation", f"method_code in {STATIC_HELMERT}"):
        source, target = (frames[code] for code in ends(o))
        sign = -1 if o["method_code"] in COORDINATE_FRAME else 1
        translation = [convert(o[p], o["translation_uom_code"]) for p in ("tx", "ty", "tz")]
        rotation = [float("%.11g" % (sign * convert(o[p], o["rotation_uom_code"]) * 3600 + 0)) for p in ("rx", "ry", "rz")]
        scale = convert(o["scale_difference"], o["scale_difference_uom_code"]) * 1e6
        pivot = [convert(o[p], o["pivot_uom_code"]) for p in ("px", "py", "pz")]
        values = translation + rotation + [scale] + pivot
        while len(values) > 3 and values[-1] == 0:
            values.pop()
        add_shift("helmert_transformation", o, frames, values)
        if target == WGS84 and math.hypot(*translation) > 10:
            distant.add(source)
    for o, _, _, seconds in longitude_rotations():
        add_shift("other_transformation", o, frames, [0, 0, 0, 0, 0, seconds])
    for o in operations("grid_transformation", "accuracy is not null and method_name not like '%Geog%3D%'"):
        ntv2 = o["grid_name"] if o["method_code"] == NTV2 else ""
        add_shift("grid_transformation", o, frames, [], ntv2, extent("grid_transformation", o["code"])["name"])
    # The members of an ensemble, such as the realisations of WGS 84, are alike within its accuracy.
    for ensemble, member in database.execute(
            "select ensemble_code, member_code from geodetic_datum_ensemble_member where ensemble_auth_name = 'EPSG' order by 1, 2"):
        if any(s["datum_code"] == member for s in geographic.values()):
            add("shifts", ensemble, member, ensemble, 0, datums[ensemble]["ensemble_accuracy"], area("geodetic_datum", ensemble), "", "", 0, 0, 0)
    return distant


def write_datums(frames, distant):
    former_names = {int(row[0]): [row[1], row[5], *row[12:]] for row in earlier("datums")}
    for code, datum in datums.items():
        systems = [s for s in geographic.values() if s["datum_code"] == code]
        if not systems:
            continue
        system = min(systems, key=lambda s: (s["deprecated"], len(s["name"])))
        ellipsoid = ellipsoids[datum["ellipsoid_code"]]
        major = ellipsoid["semi_major_axis"]
        minor = ellipsoid["semi_minor_axis"]
        inverse_flattening = ellipsoid["inv_flattening"] or (major / (major - minor) if major != minor else 0.0)
        meridian = meridians[datum["prime_meridian_code"]]
        names = aliases("geodetic_datum", code) + former_names.get(code, []) + re.findall(r'DATUM\["([^"]*)"', esri_wkt(system["code"]))
        add("datums", code, datum["name"], frames[code], FORMER_DATUMS.get(code, frames[code]), int(code in distant), system["name"],
            area("geodetic_crs", system["code"]), ellipsoid["name"], convert(major, ellipsoid["uom_code"]), inverse_flattening,
            meridian["name"], convert(meridian["longitude"], meridian["uom_code"]), *sorted(set(names) - {datum["name"], system["name"]}))


write_systems()
write_esri_systems()
write_systems_with_heights()
write_vertical_systems()
frames = find_frames()
write_datums(frames, write_shifts(frames))
with zipfile.ZipFile("epsg.zip", "w") as archive:
    for name, text in sorted(entries.items()):
        archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, 9)
