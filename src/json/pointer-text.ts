import { InputError } from '../base/errors';
import { pointerHint, withHint } from '../base/shell';

/** The keys and array indexes that lead to a value. */
export type Path = (string | number)[];

/** The steps of a JSON Pointer (RFC 6901). */
export function parsePointer(pointer: string): string[] {
  if (pointer === '') return [];
  if (!pointer.startsWith('/') || /~(?![01])/.test(pointer)) {
    const reason = `${JSON.stringify(pointer)} is not a JSON Pointer, which looks like /data/items/0`;
    throw new InputError(withHint(reason, pointerHint(pointer)));
  }
  const steps = pointer.slice(1).split('/');
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function formatPointer(path: Path): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function nothingAt(pointer: string): string {
  return `there is nothing at ${pointer}`;
}
