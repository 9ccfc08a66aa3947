"""Prints PROJ's coordinate systems and datum shifts as JSON, for crs-table.js. Needs GDAL's Python package."""
import json, re, sqlite3, sys
from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
osr.UseExceptions()
db = sqlite3.connect(sys.argv[1])

# WGS 84 and the modern datums that are within a metre or two of it.
HUBS = (4326, 4258, 4269, 4283, 7844, 4167, 4674, 4612, 6668)
TRANSLATION, POSITION_VECTOR, COORDINATE_FRAME = (9603, 1031), (9606, 1033), (9607, 1032)
# What the database gives for an accuracy that nobody knows.
UNKNOWN_ACCURACY = 999
ARC_SECOND = 4.84813681109536e-06
LEFT_OUT = re.compile(r"\+(datum|ellps|a|b|rf|R|towgs84|nadgrids|geoidgrids|geoid_crs|vunits|vto_meter|no_defs|type|wktext)\b")

names = {f"{auth}:{code}": name for auth, code, name in db.execute("SELECT auth_name, code, name FROM geodetic_datum")}
codes = {name: code for code, name in names.items()}
units = dict(db.execute("SELECT code, conv_factor FROM unit_of_measure WHERE auth_name = 'EPSG'"))


def on_greenwich(datum):
    """A datum that differs from another only by its prime meridian shares that one's shifts."""
    city = r" \((Paris|Rome|Ferro|Oslo|Bern|Madrid|Lisbon|Jakarta|Brussels|Bogota|Athens|Stockholm)\)"
    return codes.get(re.sub(city, "", names[datum]), datum)


def system(auth, code):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(f"{auth}:{code}")
    if crs.IsCompound():
        crs.StripVertical()
    crs.DemoteTo2D()
    written = crs.ExportToProj4()
    words = [word for word in written.split() if not LEFT_OUT.match(word)]
    sphere = re.search(r"\+a=(\S+) \+b=\1\b|\+R=(\S+)", written)
    radius, flattening = float(sphere[1] or sphere[2]) if sphere else crs.GetSemiMajor(), crs.GetInvFlattening()
    words += [f"+a={radius:.12g}", f"+b={radius:.12g}" if sphere or not flattening else f"+rf={flattening:.13g}"]
    degrees = crs.CloneGeogCS()
    datum = f"{degrees.GetAuthorityName('DATUM')}:{degrees.GetAuthorityCode('DATUM')}"
    if datum not in names or (crs.IsGeographic() and abs(crs.GetAngularUnits() / ARC_SECOND - 3600) > 1e-6):
        return None
    entry = {"datum": on_greenwich(datum), "definition": " ".join(words)}
    if crs.IsProjected():
        # A point for checking that proj4 agrees with PROJ.
        area = crs.GetAreaOfUse()
        west, east = area.west_lon_degree, area.east_lon_degree
        point = [west + (east - west) % 360.001 * 0.4, area.south_lat_degree * 0.6 + area.north_lat_degree * 0.4]
        point[0] = (point[0] + 180) % 360 - 180
        plain = osr.SpatialReference()
        plain.ImportFromProj4(f"+proj=longlat +a={degrees.GetSemiMajor()} +b={degrees.GetSemiMinor()}")
        bare = osr.SpatialReference()
        bare.ImportFromProj4(entry["definition"])
        for each in (plain, bare):
            each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        entry["probe"] = [*point, *osr.CoordinateTransformation(plain, bare).TransformPoint(*point)[:2]]
    return entry


systems = {}
kinds = "('projected', 'geographic 2D', 'geographic 3D', 'compound')"
for auth, code in db.execute(f"SELECT auth_name, code FROM crs_view WHERE auth_name IN ('EPSG', 'ESRI') AND type IN {kinds}"):
    try:
        systems[f"{auth}:{code}"] = system(auth, code)
    except (RuntimeError, AttributeError):
        pass


def inverted(numbers):
    """The same shift from its other end, as PROJ runs it: with the rotation's matrix transposed."""
    if len(numbers) == 3:
        return [-value for value in numbers]
    x, y, z = numbers[:3]
    rx, ry, rz = (value * ARC_SECOND for value in numbers[3:6])
    scale = 1 + numbers[6] / 1e6
    turned = [x + rz * y - ry * z, y - rz * x + rx * z, z + ry * x - rx * y]
    return [*(-value / scale for value in turned), *(-value for value in numbers[3:6]), (1 / scale - 1) * 1e6]


shifts = {}
for datum, code, accuracy, is_from_hub, method, west, south, east, north, *rest in db.execute(f"""
    WITH ends AS (
      SELECT *, 0 AS is_from_hub, target_crs_code AS hub, source_crs_auth_name AS own_auth, source_crs_code AS own_code
      FROM helmert_transformation_table
      UNION ALL
      SELECT *, 1, source_crs_code, target_crs_auth_name, target_crs_code FROM helmert_transformation_table)
    SELECT c.datum_auth_name || ':' || c.datum_code, h.auth_name || ':' || h.code, NULLIF(accuracy, {UNKNOWN_ACCURACY}),
      is_from_hub, h.method_code, west_lon, south_lat, east_lon, north_lat,
      tx, ty, tz, translation_uom_code, rx, ry, rz, rotation_uom_code, scale_difference, scale_difference_uom_code
    FROM ends h
    JOIN geodetic_crs c ON c.auth_name = own_auth AND c.code = own_code
    JOIN usage u ON object_table_name = 'helmert_transformation' AND object_auth_name = h.auth_name AND object_code = h.code
    JOIN extent e ON e.auth_name = extent_auth_name AND e.code = extent_code
    WHERE NOT h.deprecated AND hub IN {HUBS} AND c.datum_code != 6326
      AND (hub = 4326 OR NOT is_from_hub OR own_code NOT IN {HUBS})
      AND h.method_code IN {TRANSLATION + POSITION_VECTOR + COORDINATE_FRAME}
    ORDER BY hub != 4326, h.auth_name, accuracy IS NULL, accuracy, h.code"""):
    numbers = [value * units[rest[3]] for value in rest[:3]]
    if method not in TRANSLATION:
        sign = -1 if method in COORDINATE_FRAME else 1
        numbers += [sign * value * units[rest[7]] / ARC_SECOND for value in rest[4:7]] + [rest[8] * units[rest[9]] * 1e6]
    helmert = [round(value, 8) + 0 for value in (inverted(numbers) if is_from_hub else numbers)]
    shifts.setdefault(datum, []).append([code, accuracy, west, south, east, north, *helmert])

aliases = db.execute("SELECT alt_name, auth_name || ':' || code FROM alias_name WHERE table_name = 'geodetic_datum'")
datums = {name: on_greenwich(code) for name, code in [*aliases, *codes.items()]}
json.dump({"systems": {code: entry for code, entry in systems.items() if entry}, "shifts": shifts, "datums": datums}, sys.stdout)
