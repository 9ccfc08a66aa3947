import assert from 'node:assert/strict';
import { findGdal } from '../../src/formats/gdal/installation';
import { project } from '../support/cli';

function machine(platform, files, env = {}) {
  const { file, folder } = project(Object.fromEntries(files.map((name) => [name, ''])));
  const paths = Object.fromEntries(Object.entries(env).map(([name, path]) => [name, file(path)]));
  return { file, find: (chosen?) => findGdal(chosen, { platform, home: folder, env: paths }) };
}

describe('finding GDAL', () => {
  it('takes the newest QGIS on Windows, with its own data', () => {
    const files = ['3.4', '3.40.1'].map((version) => `Programs/QGIS ${version}/bin/ogr2ogr.exe`);
    files.push('Programs/QGIS 3.40.1/share/proj/proj.db', 'Programs/QGIS 3.40.1/apps/gdal/share/gdal/x');
    const { file, find } = machine('win32', files, { ProgramFiles: 'Programs', PROJ_LIB: 'PostGIS' });
    const [folder, proj, gdal] = ['bin', 'share/proj', 'apps/gdal/share/gdal'].map((part) =>
      file(`Programs/QGIS 3.40.1/${part}`),
    );
    assert.deepEqual(find(), { folder, env: { PROJ_DATA: proj, PROJ_LIB: proj, GDAL_DATA: gdal } });
  });

  it('takes OSGeo4W, whether it was installed for all users or for one', () => {
    for (const [root, env] of [
      ['C/OSGeo4W64', { SystemDrive: 'C' }],
      ['Local/Programs/OSGeo4W', { LOCALAPPDATA: 'Local' }],
      ['Tools', { OSGEO4W_ROOT: 'Tools' }],
    ]) {
      const { file, find } = machine('win32', [`${root}/bin/ogr2ogr.exe`], env);
      assert.equal(find().folder, file(`${root}/bin`));
    }
  });

  it('takes QGIS on macOS in either of its layouts', () => {
    for (const [programs, data] of [
      ['MacOS/bin', 'Resources/proj'],
      ['MacOS', 'Resources/qgis/proj'],
    ]) {
      const app = 'Applications/QGIS-LTR.app/Contents';
      const { file, find } = machine('darwin', [`${app}/${programs}/ogr2ogr`, `${app}/${data}/proj.db`]);
      assert.equal(find().env.PROJ_DATA, file(`${app}/${data}`));
    }
  });

  it('prefers the setting, then the variable, then the PATH', () => {
    const files = ['set/bin/ogr2ogr', 'variable/ogr2ogr', 'path/ogr2ogr'];
    const both = machine('linux', files, { PATH: 'path', FINGERPRINT_GDAL: 'variable' });
    assert.deepEqual(
      [both.find(both.file('set')).folder, both.find().folder],
      [both.file('set/bin'), both.file('variable')],
    );
    const onPath = machine('linux', files, { PATH: 'path' });
    assert.equal(onPath.find().folder, onPath.file('path'));
  });

  it('refuses a folder that has none or is relative, and finds none where there is none', () => {
    const { file, find } = machine('linux', []);
    for (const folder of [file('x'), '.']) assert.throws(() => find(folder), /there is no ogr2ogr in/);
    assert.equal(find(), undefined);
  });
});
