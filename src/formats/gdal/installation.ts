import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import { InputError } from '../../base/errors';

/** GDAL's programs, and the environment that they need to find their data. */
export interface GdalInstallation {
  folder: string;
  env: NodeJS.ProcessEnv;
}

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  home: string;
}

/** Where QGIS and OSGeo4W keep these, from the folder of the programs. */
const PROJ_DATA = ['../share/proj', '../../Resources/proj', '../Resources/qgis/proj', '../Resources/proj'];
const GDAL_DATA = ['../apps/gdal/share/gdal', '../share/gdal', '../../Resources/gdal', '../Resources/qgis/gdal'];

/**
 * The GDAL in the folder that the user chose, else on the PATH, else where an installer puts one. Throws an `InputError`
 * if the chosen folder has none.
 */
export function findGdal(
  chosen: string | undefined,
  machine: Machine = { platform: process.platform, env: process.env, home: homedir() },
): GdalInstallation | undefined {
  const { platform, env } = machine;
  const holdsGdal = (folder: string): boolean =>
    // A relative folder could be one that came with the data.
    isAbsolute(folder) && existsSync(join(folder, platform === 'win32' ? 'ogr2ogr.exe' : 'ogr2ogr'));

  const named = chosen || env.FINGERPRINT_GDAL;
  if (named) {
    const folder = [named, ...programFolders(named)].find(holdsGdal);
    if (folder !== undefined) return withItsData(folder);
    const origin = chosen ? 'the setting for the folder of GDAL' : 'FINGERPRINT_GDAL';
    throw new InputError(`there is no ogr2ogr in ${named}, which ${origin} names; give the full path of its folder`);
  }
  const onPath = (env.PATH ?? '').split(delimiter).map((folder) => folder.replaceAll('"', ''));
  const found = onPath.find(holdsGdal);
  // Windows has a bin folder of QGIS put on the PATH by hand, and then nothing else is set.
  if (found !== undefined) {
    return platform === 'win32' && !env.GDAL_DATA ? withItsData(found) : { folder: found, env: {} };
  }
  const installed = installRoots(machine).flatMap(programFolders).find(holdsGdal);
  return installed === undefined ? undefined : withItsData(installed);
}

function programFolders(root: string): string[] {
  return ['bin', 'Contents/MacOS/bin', 'Contents/MacOS'].map((folder) => join(root, folder));
}

function installRoots({ platform, env, home }: Machine): string[] {
  if (platform === 'darwin') {
    // An editor that is started from the Dock may not have Homebrew on its PATH.
    const applications = ['/Applications', join(home, 'Applications')];
    return ['/opt/homebrew', '/usr/local', ...applications.flatMap((folder) => newestFirst(folder, /^QGIS.*\.app$/i))];
  }
  if (platform !== 'win32') return [];
  const parents = [
    env.ProgramFiles,
    `${env.SystemDrive ?? 'C:'}/`,
    env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Programs'),
  ];
  const installed = parents.flatMap((folder) => (folder ? newestFirst(folder, /^(QGIS|OSGeo4W)/i) : []));
  return env.OSGEO4W_ROOT ? [env.OSGEO4W_ROOT, ...installed] : installed;
}

function newestFirst(parent: string, pattern: RegExp): string[] {
  try {
    const names = readdirSync(parent).filter((name) => pattern.test(name));
    return names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).map((name) => join(parent, name));
  } catch {
    return [];
  }
}

/** Its own data wins over the environment's, which other programs such as PostGIS set to that of another version. */
function withItsData(folder: string): GdalInstallation {
  const [proj, gdal] = [PROJ_DATA, GDAL_DATA].map((places) =>
    places.map((place) => join(folder, place)).find(existsSync),
  );
  return { folder, env: { ...(proj && { PROJ_DATA: proj, PROJ_LIB: proj }), ...(gdal && { GDAL_DATA: gdal }) } };
}
