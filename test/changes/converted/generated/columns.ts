// The kinds of column that made-up sources have: how a value is made and edited, and how tools write it anew.
const DAY = 86_400_000;
const isoDay = (ms) => new Date(ms).toISOString().slice(0, 10);
const hex = (dice, length) => Array.from({ length }, () => dice.int(16).toString(16)).join('');
const unlessNull = (write) => (value) => (value === null ? null : write(value));
const CLOCK = new Intl.DateTimeFormat('sv', { timeZone: 'Europe/Berlin', dateStyle: 'short', timeStyle: 'medium' });
const USES = ['park', 'school', 'depot', 'clinic'];

/** `isTelling` marks those whose values two unrelated rows seldom share. */
export const COLUMNS = {
  name: {
    isTelling: true,
    make: (dice, i, source) => `${dice.pick(['Alder', 'Birch', 'Côte', 'Elm'])} ${source} ${i}`,
    edit: (value) => `${value} East`,
    spellings: { padded: (value) => value.padEnd(32) },
  },
  use: {
    make: (dice) => dice.pick(USES),
    edit: (value, dice) => dice.pick(USES.filter((other) => other !== value)),
    spellings: {},
  },
  state: {
    make: (dice) => (dice.chance(0.1) ? 'unsafe' : 'safe'),
    edit: (value) => (value === 'safe' ? 'unsafe' : 'safe'),
    spellings: {},
  },
  open: {
    make: (dice) => dice.chance(0.5),
    edit: (value) => !value,
    spellings: { '1/0': Number, 'Y/N': (value) => (value ? 'Y' : 'N'), 't/f': (value) => String(value)[0] },
  },
  people: {
    isTelling: true,
    make: (dice) => 1000 + dice.int(900_000),
    edit: (value, dice) => value + dice.pick([1, -1, 10, 500]),
    spellings: { text: String, thousands: (value) => value.toLocaleString('en') },
  },
  depth: {
    isTelling: true,
    make: (dice) => (101 + 2 * dice.int(40_000)) / 100,
    edit: (value, dice) => Number((value + dice.pick([0.02, 1, -0.5])).toFixed(2)),
    spellings: {
      text: String,
      float32: Math.fround,
      zeros: (value) => value.toFixed(4),
      comma: (value) => String(value).replace('.', ','),
    },
  },
  share: {
    isTelling: true,
    make: (dice) => 0.1 + dice.real(),
    edit: (value, dice) => value + dice.pick([0.00001, 0.01]),
    spellings: { 'six decimals': (value) => Number(value.toFixed(6)), noise: (value) => Number(value.toPrecision(15)) },
  },
  floors: {
    make: (dice) => (dice.chance(0.3) ? null : 1 + dice.int(9)),
    edit: (value, dice) => (value === null ? dice.pick([0, 3]) : dice.pick([null, value + 1])),
    spellings: { blank: (value) => value ?? ' ', NA: (value) => value ?? 'NA', text: unlessNull(String) },
  },
  built: {
    isTelling: true,
    make: (dice) => isoDay(Date.UTC(1975 + dice.int(50), dice.int(12), 1 + dice.int(28))),
    edit: (value, dice) => isoDay(Date.parse(value) + dice.pick([1, -1, 365]) * DAY),
    spellings: {
      epoch: Date.parse,
      midnight: (value) => `${value}T00:00:00Z`,
      slashes: (value) => value.replaceAll('-', '/'),
      'month first': (value) => value.replace(/(\d+)-0?(\d+)-0?(\d+)/, '$2/$3/$1'),
    },
  },
  seen: {
    isTelling: true,
    make: (dice) => new Date(Date.UTC(2021, 0, 1) + dice.int(700 * 86_400) * 1000).toISOString().replace('.000', ''),
    edit: (value, dice) =>
      new Date(Date.parse(value) + dice.pick([1000, 3_600_000, DAY])).toISOString().replace('.000', ''),
    spellings: { epoch: Date.parse, 'summer time': (value) => CLOCK.format(new Date(value)) },
  },
  guid: {
    isTelling: true,
    make: (dice) => `a${[7, 4, 4, 4, 12].map((length) => hex(dice, length)).join('-')}`,
    edit: (value) => `b${value.slice(1)}`,
    spellings: { braces: (value) => `{${value.toUpperCase()}}` },
  },
  remark: {
    isTelling: true,
    make: (dice) => `Seen ${dice.int(1e6)}\nby ${hex(dice, 4)}`,
    edit: (value, dice) => dice.pick([value.replace('\n', ' '), `${value}!`]),
    spellings: { CRLF: (value) => value.replace('\n', '\r\n') },
  },
  tags: {
    isTelling: true,
    make: (dice) => [`x${hex(dice, 5)}`, `y${hex(dice, 3)}`],
    edit: (value, dice) => dice.pick([value.toReversed(), value.slice(1)]),
    spellings: { JSON: JSON.stringify, GDAL: (value) => `(${value.length}:${value.join()})` },
  },
  mixed: {
    make: (dice) => dice.pick([dice.int(500), `no. ${dice.int(500)}`, true]),
    edit: (value) => (typeof value === 'number' ? value + 1 : 'other'),
    spellings: { text: String },
  },
};
