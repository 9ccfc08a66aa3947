import { InputError } from '../json/input-error';

const MAX_UNPACKED_BYTES = 8 * 1024 ** 3;
const MAX_RATIO = 1000;

/** Throws an `InputError` if an archive of `packed` bytes may not unpack to `unpacked` bytes. */
export function checkUnpackedSize(unpacked: number, packed: number): void {
  if (unpacked > MAX_UNPACKED_BYTES) throw new InputError('the archive unpacks to more than the limit of 8 GB');
  if (unpacked > packed * MAX_RATIO) {
    throw new InputError('the archive unpacks to more than the limit of 1,000 times its size');
  }
}
