// `signatures` of the same data in each format, beside GeoJSON and beside a Python script on GDAL.
const { execFileSync, spawnSync } = require('node:child_process');
const path = require('node:path');
const { FEATURES_IN, cached, dataFile } = require('./data');
const { ours, race, table, verdict } = require('./measure');

const works = (program, ...args) => spawnSync(program, args).status === 0;

function withGdal(...flags) {
  return (geojson, file) => execFileSync('ogr2ogr', [file, geojson, ...flags], { stdio: 'pipe' });
}

function writeCsv(geojson, file, set) {
  withGdal('-lco', `GEOMETRY=${set === 'points' ? 'AS_XY' : 'AS_WKT'}`)(geojson, file);
}

const FORMATS = [
  { name: 'GeoPackage', extension: 'gpkg', target: 1.2, write: withGdal(), hasPeer: true },
  { name: 'Shapefile', extension: 'shp', target: 1.2, write: withGdal('-lco', 'ENCODING=UTF-8'), hasPeer: true },
  { name: 'FlatGeobuf', extension: 'fgb', target: 1.2, write: withGdal(), hasPeer: true },
  { name: 'CSV', extension: 'csv', target: 1.5, write: writeCsv },
];

exports.run = async () => {
  if (!works('ogr2ogr', '--version')) {
    console.log("\nThe formats are skipped: GDAL's ogr2ogr, which writes their files, is not on the PATH.");
    return;
  }
  const python = ['python3', '/usr/bin/python3'].find((program) => works(program, '-c', 'import osgeo.ogr'));
  if (!python) console.log('\nThe Python peer is skipped: python3 cannot import osgeo.');

  const row = table('`signatures`', 'Data', 'Time', 'Over GeoJSON', 'Target', '', 'Python on GDAL');
  for (const [set, features] of Object.entries(FEATURES_IN)) {
    const geojson = dataFile(set, { features });
    for (const { name, extension, target, write, hasPeer } of FORMATS) {
      const file = cached(`${set}-${features}.${extension}`, (made) => write(geojson, made, set));
      const commands = [ours('signatures', file), ours('signatures', geojson)];
      if (python && hasPeer) commands.push([python, path.join(__dirname, 'peer.py'), file]);
      const [mine, plain, theirs] = await race(commands);
      const ratio = mine / plain;
      const peerTime = theirs === undefined ? '' : `${theirs.toFixed(2)} s`;
      row(name, set, `${mine.toFixed(2)} s`, ratio.toFixed(2), target, verdict(ratio <= target), peerTime);
    }
  }
};
