import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import { featureOf, formatsProject, point, rowsOf, zipOf, matches, readingProject } from './support';

const kml = (body, prolog = '') =>
  `${prolog}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${body}</Document></kml>`;
const placemark = (body) => `<Placemark>${body}</Placemark>`;
const named = (name) => placemark(`<name>${name}</name>`);
const data = (name, value) => `<ExtendedData><Data name="${name}"><value>${value}</value></Data></ExtendedData>`;
const open = (content, options?, name = 'a.kml') => formatsProject({ [name]: content }).open(name, options);
const geometryIn = async (body) => (await rowsOf('a.kml', kml(placemark(body))))[0].geometry;

describe('KML', () => {
  it('reads untyped data as text, and no styles', async () => {
    const body = `<name>A &amp; B</name><styleUrl>#red</styleUrl><description><![CDATA[<b>x</b>]]></description>
      <TimeStamp><when>2020-01-02</when></TimeStamp>${data('code', '007')}<Point><coordinates> 1, 2,3 </coordinates></Point>`;
    const { rows, untyped, lineOf } = await open(kml(`\n${placemark(body)}`));
    const properties = { name: 'A & B', description: '<b>x</b>', timestamp: '2020-01-02', code: '007' };
    assert.deepEqual([rows, untyped, lineOf(0)], [[featureOf(properties, point(1, 2, 3))], true, 2]);
  });

  it('reads data by the types of its schema', async () => {
    const values = { int: '9007199254740993', double: '1.50', bool: '1', string: '007', short: 'n/a' };
    const each = (write) => Object.entries(values).map(write).join('');
    const schema = `<Schema id="s">${each(([type]) => `<SimpleField name="${type}" type="${type}"/>`)}</Schema>`;
    const fields = each(([type, value]) => `<SimpleData name="${type}">${value}</SimpleData>`);
    const { rows, untyped } = await open(
      kml(schema + placemark(`<ExtendedData><SchemaData schemaUrl="#s">${fields}</SchemaData></ExtendedData>`)),
    );
    assert.deepEqual(rows[0].properties, {
      int: 9007199254740993n,
      double: 1.5,
      bool: true,
      string: '007',
      short: 'n/a',
    });
    assert.equal(untyped, false);
  });

  it('keeps a name that differs from the name in the data', async () => {
    const { rows } = await open(
      kml(['a', 'b'].map((name) => placemark(`<name>${name}</name>${data('name', 'a')}`)).join('')),
    );
    assert.deepEqual(
      rows.map(({ properties }) => properties),
      [{ name: 'a' }, { 'kml:name': 'b', name: 'a' }],
    );
  });

  it('keeps HTML that was left unescaped', async () => {
    const description = 'See <a href="one.html">this <b>page</b></a> too';
    assert.deepEqual((await open(kml(placemark(`<description>${description}</description>`)))).rows[0].properties, {
      description,
    });
  });

  it('reads tracks and mixed geometries', async () => {
    const line = {
      type: 'LineString',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    };
    assert.deepEqual(await geometryIn('<gx:Track><gx:coord>1 2</gx:coord><gx:coord>3 4</gx:coord></gx:Track>'), line);
    const parts =
      '<Point><coordinates>1,2</coordinates></Point><LineString><coordinates>1,2\n3,4</coordinates></LineString>';
    assert.deepEqual((await geometryIn(`<MultiGeometry>${parts}</MultiGeometry>`)).geometries, [point(1, 2), line]);
  });

  it('marks a placemark that cannot be read, and reads the rest', async () => {
    const { rows } = await open(
      kml(placemark('<Point><coordinates>1,north</coordinates></Point>') + placemark('<Model/>') + named('a')),
    );
    assert.match(rows[0].unreadable, /"1,north" are not two or three numbers/);
    assert.match(rows[1].unreadable, /3D model/);
    assert.deepEqual(rows[2], featureOf({ name: 'a' }, null));
  });

  it('reads every folder, or the one that is named', async () => {
    const text = kml(['Roads', 'Rivers'].map((name) => `<Folder><name>${name}</name>${named(name)}</Folder>`).join(''));
    assert.equal((await open(text)).rows.length, 2);
    assert.deepEqual((await open(text, { layer: 'rivers' })).rows, [featureOf({ name: 'Rivers' }, null)]);
    await assert.rejects(open(text, { layer: 'Rails' }), { layers: ['Roads', 'Rivers'] });
  });

  it('reads the encoding that it declares, a prefix, and blank lines before the declaration', async () => {
    const declaring = (encoding) => kml(named('Москва'), `\n<?xml version="1.0" encoding="${encoding}"?>`);
    const forms = [
      iconv.encode(declaring('windows-1251'), 'windows-1251'),
      iconv.encode(declaring('UTF-16'), 'utf16'),
      declaring('UTF-8').replace(/<(\/?)(?=\w)/g, '<$1k:'),
    ];
    for (const form of forms) assert.deepEqual(await rowsOf('a.xml', form), [featureOf({ name: 'Москва' }, null)]);
  });

  it('never reads an entity from a file, nor expands one', async () => {
    const p = formatsProject({ 'secret.txt': 'secret' });
    for (const entity of [`SYSTEM "file://${p.file('secret.txt')}"`, '"secret"']) {
      p.write('a.kml', kml(named('&e;'), `<!DOCTYPE kml [<!ENTITY e ${entity}>]>`));
      await assert.rejects(p.open('a.kml'), /1:\d+: an entity here is not one of XML's own/);
    }
  });

  it('reads the documents within a KMZ, and warns of a link that leads out of it', async () => {
    const link = (target) => `<NetworkLink><Link><href>${target}</href></Link></NetworkLink>`;
    const files = {
      'doc.kml': kml(named('a') + link('files/b.kml') + link('../c.kml')),
      'files/b.kml': kml(named('b')),
    };
    const { rows, warnings } = await open(zipOf(files), {}, 'a.kmz');
    assert.deepEqual(
      rows.map(({ properties }) => properties.name),
      ['a', 'b'],
    );
    assert.deepEqual(warnings, ['the link to "../c.kml" is not followed, so its placemarks are left out']);
  });
});

describe('KML as programs write it', () => {
  it("has its fields in a description's table, where the source has them", async () => {
    const p = readingProject('arcgis-kml');
    await p.register('a.geojson');
    assert.deepEqual(await p.verify('b.kml'), ['properties-changed', ...matches(5)]);
    assert.deepEqual((await p.register('b.kml')).fields, ['description', 'name']);
    assert.deepEqual(await p.verify('b.kml'), matches(6));
  });

  it("reads ArcGIS's page around that table, and keeps a description that says more", async () => {
    const table =
      '<table><tr bgcolor="#D4E4F3">\n<td>SITE</td>\n<td>A &amp; B</td></tr><tr><td>DEPTH</td><td>&lt;Null&gt;</td></tr></table>';
    const page = `<html><head><META charset="x"></head><body><table><tr><td>A &amp; B</td></tr><tr><td>${table}</td></tr></table><script>f()</script></body></html>`;
    const propertiesOf = async (html) => {
      const text = kml(placemark(`<name>A &amp; B</name><Snippet/><description><![CDATA[${html}]]></description>`));
      return (await open(text, { expectedFields: ['SITE', 'DEPTH'] })).rows[0].properties;
    };
    assert.deepEqual(await propertiesOf(page), { SITE: 'A & B', DEPTH: '' });
    assert.equal((await propertiesOf(`Closed. ${table}`)).description, `Closed. ${table}`);
  });

  it('has placemarks under the name of a schema', async () => {
    assert.deepEqual((await readingProject('kml-old-schema').open('a.kml')).rows, [
      featureOf({ name: 'A' }, point(1, 2)),
      featureOf({ name: 'B', depth: 3 }, point(3, 4)),
    ]);
  });

  it('is the same indented, or with a comma after each position, but not with nothing but commas', async () => {
    const p = readingProject('kml-spelling');
    await p.register('a.geojson');
    const verdicts = await Promise.all(['indented', 'trailing', 'commas'].map((name) => p.verify(`${name}.kml`)));
    assert.deepEqual(verdicts.flat(), ['match', 'match', 'invalid']);
    for (const text of ['1, 2,\n3, 4,', '1,2, 3,4', '1 ,2\t3,\n4']) {
      assert.equal(
        String((await geometryIn(`<LineString><coordinates>${text}</coordinates></LineString>`)).coordinates.join(' ')),
        '1,2 3,4',
      );
    }
  });

  it("counts a track's times and data and a snippet, and refuses an element given twice", async () => {
    const p = readingProject('kml-unseen-edits');
    await p.register('a.kml');
    p.write('speed.kml', p.read('a.kml').replace('>30<', '>31<'));
    p.write('when.kml', p.read('a.kml').replace('2020', '1999'));
    for (const name of ['b', 'speed', 'when']) assert.deepEqual(await p.verify(`${name}.kml`), ['properties-changed']);
    await p.register('c.kml');
    assert.deepEqual([await p.verify('d.kml'), await p.verify('twice.kml')], [['properties-changed'], ['invalid']]);
    const twice = placemark('<Point><coordinates>1,2</coordinates><coordinates>3,4</coordinates></Point>');
    assert.match((await open(kml(twice))).rows[0].unreadable, /a Point has more than one <coordinates>/);
  });

  it('warns of overlays and of what heights are measured from', async () => {
    const high = placemark('<Point><altitudeMode>absolute</altitudeMode><coordinates>1,2,3</coordinates></Point>');
    assert.match(
      (await open(kml(`<GroundOverlay/>${high}${high}`))).warnings.join('\n'),
      /^a GroundOverlay.*\nits altitudeMode.*$/,
    );
  });
});
