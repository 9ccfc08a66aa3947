import assert from 'node:assert/strict';
import { collection, place, user } from '../registry/support';

function sarifOf(files, command) {
  const { must, run } = user({ 'official.geojson': collection(1, 2), ...files });
  must('register official.geojson --source a');
  const { status, stdout } = run(`verify ${command} --format sarif`);
  assert.equal(status, 1);
  return JSON.parse(stdout).runs[0];
}

function regionsOf({ results }) {
  const regions = results.map(({ locations }) => locations[0].physicalLocation.region);
  return regions.map((region) => `${region.startLine}:${region.startColumn}-${region.endLine}:${region.endColumn}`);
}

describe('SARIF, as GitHub wants it', () => {
  it('has a region from the start of a feature, or the fault in it, to its end', () => {
    const unknown = JSON.stringify(place(7, { name: '🌲é' }));
    const lines = [
      '{"type":"FeatureCollection","features":[',
      `  ${unknown},`,
      '  {"type":"Feature","properties":{},',
      '   "geometry":{"type":"Point","coordinates":[1]}',
      '  }]}',
    ];
    assert.deepEqual(regionsOf(sarifOf({ 'a.geojson': lines.join('\r\n') }, 'a.geojson')), [
      `2:3-2:${3 + unknown.length}`,
      `4:${lines[3].indexOf('[') + 1}-5:4`,
    ]);
  });

  it("has a region for a table's row, and for a feature that is missing", () => {
    const table = 'ref,name,lon,lat\n1,Place 1,1,45\n7,Other,7,45\n';
    assert.deepEqual(regionsOf(sarifOf({ 'a.csv': table }, 'a.csv --missing')), ['3:1-3:1', '1:1-1:1']);
  });

  it('has 25,000 results at most, over all files, and counts the rest', () => {
    const many = collection(...Array.from({ length: 12_600 }, (_, i) => place(i + 3, {}, [i / 1000, 10])));
    const { results, invocations } = sarifOf({ 'a.geojson': many }, 'a.geojson a.geojson --missing');
    const [{ message, properties }] = invocations[0].toolExecutionNotifications;
    assert.equal(results.length, 25_000);
    assert.deepEqual(properties.leftOut, { unknown: 202, missing: 2 });
    assert.match(message.text, /^204 more results left out/);
  });
});
