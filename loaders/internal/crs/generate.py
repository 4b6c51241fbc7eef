#!/usr/bin/python3
"""Writes epsg.zip from PROJ's copy of the EPSG dataset. Needs Debian's python3-gdal.

The entry "names" has a line "name,code" for each system, the name being its ESRI one in lower-case
letters and digits. Entry N has a line "code,ESRI WKT" for each code from 200*N to 200*N+199.
A system with heights has the code of its horizontal part in place of WKT.
"""
import collections
import re
import zipfile

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
entries = collections.defaultdict(lambda: "\n")
systems = [s for s in osr.GetCRSInfoListFromDatabase("EPSG")
           if s.type in (osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_PROJECTED)]
for system in sorted(systems, key=lambda s: (s.deprecated, int(s.code))):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(int(system.code))
    try:
        wkt = reference.ExportToWkt(["FORMAT=WKT1_ESRI"])
    except RuntimeError:
        continue
    if wkt:
        entries["names"] += "%s,%s\n" % (re.sub("[^a-z0-9]", "", wkt.split('"')[1].lower()), system.code)
        entries[str(int(system.code) // 200)] += "%s,%s\n" % (system.code, wkt)

for system in osr.GetCRSInfoListFromDatabase("EPSG"):
    if system.type in (osr.OSR_CRS_TYPE_GEOGRAPHIC_3D, osr.OSR_CRS_TYPE_COMPOUND):
        reference = osr.SpatialReference()
        reference.ImportFromEPSG(int(system.code))
        reference.DemoteTo2D()
        if horizontal := reference.GetAuthorityCode(None):
            entries[str(int(system.code) // 200)] += "%s,%s\n" % (system.code, horizontal)

with zipfile.ZipFile("epsg.zip", "w") as archive:
    for name, text in sorted(entries.items()):
        archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, 9)
