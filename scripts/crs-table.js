// Writes src/crs/systems.json from PROJ's database, with only the systems that proj4 projects as PROJ does.
// Usage: node scripts/crs-table.js /usr/share/proj/proj.db [PYTHON]
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const proj4 = require('proj4');

const [, , database, python = 'python3'] = process.argv;
const dumped = execFileSync(python, [path.join(__dirname, 'crs-table.py'), database], { maxBuffer: 2 ** 28 });
const { systems, shifts, datums } = JSON.parse(dumped);

function agreesWithProj({ definition, probe }) {
  if (!probe) return true;
  const [longitude, latitude, ...expected] = probe;
  try {
    const converter = proj4('+proj=longlat +datum=none', definition);
    const [x, y] = converter.forward([longitude, latitude], true);
    const back = converter.inverse([x, y], true);
    return (
      Math.hypot(x - expected[0], y - expected[1]) < 0.01 && Math.hypot(back[0] - longitude, back[1] - latitude) < 1e-6
    );
  } catch {
    return false;
  }
}

// As `datumKey` in src/crs/system.ts spells them.
const keyOf = (name) => name.toLowerCase().replace(/^d_|ensemble|[^a-z0-9]/g, '');
const kept = Object.entries(systems).filter(([, system]) => agreesWithProj(system));
const tables = {
  systems: kept.map(([code, { datum, definition }]) => [code, `${datum} ${definition}`]),
  shifts: Object.entries(shifts),
  datums: [...new Map(Object.entries(datums).map(([name, code]) => [keyOf(name), code]))],
};
const line = ([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`;
const text = Object.entries(tables).map(([name, rows]) => `"${name}":{\n${rows.map(line).join(',\n')}\n}`);
fs.writeFileSync(path.join(__dirname, '../src/crs/systems.json'), `{${text.join(',\n')}}\n`);
console.log(`Kept ${kept.length} of ${Object.keys(systems).length} systems.`);
