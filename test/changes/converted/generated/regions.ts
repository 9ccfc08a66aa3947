// Places, with their systems and shifts written out, so that the product's own table is tested too.
import proj4 from 'proj4';

const WORLD = { 'EPSG:4326': 'EPSG:4326', 'EPSG:3857': 'EPSG:3857' };
const BESSEL = '+ellps=bessel +units=m';

/** A system with `shifts` is on a datum of its own. A tool goes to WGS 84 by one of them, where '' is by none. */
export const REGIONS = [
  {
    centre: [-74, 40.7],
    systems: { 'EPSG:32618': '+proj=utm +zone=18 +datum=WGS84' },
    local: {
      'EPSG:2263':
        '+proj=lcc +lat_0=40.1666666666667 +lon_0=-74 +lat_1=41.0333333333333 +lat_2=40.6666666666667 +x_0=300000 +y_0=0 +ellps=GRS80 +units=us-ft',
    },
    shifts: ['0,0,0', '-0.9956,1.9013,0.5215,0.025915,0.009426,0.011599,-0.00062'],
  },
  {
    centre: [-100, 38],
    local: { 'EPSG:26714': '+proj=utm +zone=14 +ellps=clrk66 +units=m' },
    shifts: ['-8,160,176', '-8,159,175'],
  },
  {
    centre: [-1.5, 52.5],
    local: {
      'EPSG:27700': '+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy +units=m',
    },
    shifts: ['446.448,-125.157,542.06,0.15,0.247,0.842,-20.489', '375,-111,431'],
  },
  {
    centre: [9, 50],
    systems: { 'EPSG:32632': '+proj=utm +zone=32 +datum=WGS84' },
    local: { 'EPSG:31467': `+proj=tmerc +lat_0=0 +lon_0=9 +k=1 +x_0=3500000 +y_0=0 ${BESSEL}` },
    shifts: ['598.1,73.7,418.2,0.202,0.045,-2.455,6.7', '582,105,414,1.04,0.35,-3.08,8.3'],
  },
  {
    centre: [7.6, 46.9],
    local: {
      'EPSG:2056': `+proj=somerc +lat_0=46.9524055555556 +lon_0=7.43958333333333 +k_0=1 +x_0=2600000 +y_0=1200000 ${BESSEL}`,
    },
    shifts: ['674.374,15.056,405.346'],
  },
].map(({ systems, local, ...rest }) => ({ ...rest, local, systems: { ...WORLD, ...systems, ...local } }));

/** From one system of a region to another, as a tool with that shift would go. */
export function transform({ systems, local }, from, to, shift) {
  const defined = (crs) => systems[crs] + (crs in local ? ` +towgs84=${shift}` : '');
  const { forward } = proj4(defined(from), defined(to));
  return (position) => (from === to ? position : forward([...position]));
}

/** A position in any of these systems, moved by metres or a little more. */
export function moved(crs, [x, y], [east, north]) {
  const unit = { 'EPSG:4326': 1 / 111_000, 'EPSG:2263': 3.29, 'EPSG:3857': 1.65 }[crs] ?? 1;
  return [x + east * unit * (crs === 'EPSG:4326' ? 1.65 : 1), y + north * unit];
}
