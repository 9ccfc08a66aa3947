import { formatCount } from '../../base/plain-text';

/** To a digit or two, and never under the truth. */
export function roundedUpLength(metres: number): number {
  const parts = metres < 1 ? 100 : metres < 10 ? 10 : 1;
  return Math.max(Math.ceil(metres * parts - 1e-6), 1) / parts;
}

export function lengthText(metres: number): string {
  const length = roundedUpLength(metres);
  if (length < 1) return `${Math.round(length * 100)} cm`;
  return `${length < 10 ? length : formatCount(length)} m`;
}
