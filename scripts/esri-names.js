// Writes src/crs/esri-names.json from PROJ's database. A Shapefile's .prj names its system and gives no code.
// Usage: node scripts/esri-names.js /usr/share/proj/proj.db
const fs = require('node:fs');
const path = require('node:path');
const initSqlJs = require('sql.js');

// Where several codes share a name, the last row wins: one that is still in use, and then the lowest.
const NAMES = `
  WITH systems AS (SELECT * FROM crs_view WHERE type IN ('projected', 'geographic 2D'))
  SELECT name, code FROM (
    SELECT alt_name AS name, CAST(code AS INTEGER) AS code, deprecated
      FROM alias_name JOIN systems USING (table_name, auth_name, code) WHERE source = 'ESRI' AND auth_name = 'EPSG'
    UNION
    SELECT name, CAST(code AS INTEGER), deprecated FROM systems WHERE auth_name = 'ESRI' AND NOT deprecated
  ) ORDER BY name, deprecated DESC, code DESC`;

initSqlJs().then(({ Database }) => {
  const [{ values }] = new Database(fs.readFileSync(process.argv[2])).exec(NAMES);
  const text = `${JSON.stringify(Object.fromEntries(values), null, 2)}\n`;
  fs.writeFileSync(path.join(__dirname, '../src/crs/esri-names.json'), text);
});
