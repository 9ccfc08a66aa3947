import { MAX_VALUE_BYTES, TOO_LARGE } from '../../json/limits';

type Construct = (args: unknown[]) => unknown;

const TYPED_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];

/** All that may follow `new` in a literal. Each is given values that were read, and may throw any error. */
export const CONSTRUCTORS = new Map<string, Construct>([
  ['Date', date],
  ['Map', (args) => Reflect.construct(Map, args) as unknown],
  ['Set', (args) => Reflect.construct(Set, args) as unknown],
  ...TYPED_ARRAYS.map((type): [string, Construct] => [
    type.name,
    (args) => {
      const { length } = typeof args[0] === 'object' ? (Object(args[0]) as { length?: unknown }) : { length: args[0] };
      if (Number(length) * type.BYTES_PER_ELEMENT > MAX_VALUE_BYTES) throw new Error(TOO_LARGE);
      return Reflect.construct(type, args) as unknown;
    },
  ]),
]);

function date(args: unknown[]): Date {
  if (args.length === 0) throw new Error('it depends on the clock');
  const value = Reflect.construct(Date, args) as Date;
  if (Number.isNaN(value.getTime())) throw new Error('the date is invalid');
  return value;
}

/** Whether `new Date` with these arguments means a time in the zone of whichever machine runs it. */
export function isLocalTime(args: unknown[]): boolean {
  const [text] = args;
  if (args.length > 1 || typeof text !== 'string') return args.length > 1;
  return !/^\d{4}(-\d\d){0,2}$|\dZ$|\b(GMT|UTC)\b|:\d\d(\.\d+)? ?[+-]\d\d:?\d\d$/i.test(text);
}
