# What an analyst would write without us. It normalises nothing, and leaves the properties out.
import hashlib
import sys

from osgeo import ogr

data = ogr.Open(sys.argv[1])
for feature in data.GetLayer(0):
    print(hashlib.sha256(feature.GetGeometryRef().ExportToIsoWkb()).hexdigest())
