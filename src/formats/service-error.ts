import { InputError } from '../base/errors';
import { printable, shorten } from '../base/plain-text';

const LONGEST_MESSAGE = 400;

/** The error for a file that holds a service's refusal in place of the data, in the service's own words. */
export function serviceError(messages: string[], code?: string | number): InputError {
  const words = [...new Set(messages.map((message) => message.replace(/\s+/g, ' ').trim()))].filter(Boolean).join('; ');
  const said = [words, code === undefined ? '' : `(code ${code})`].filter(Boolean).join(' ');
  return new InputError(`this is a service's error reply, not data: ${printable(shorten(said, LONGEST_MESSAGE))}`);
}
