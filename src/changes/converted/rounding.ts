import { plural } from '../../base/plain-text';

// A little over half a unit, so that a number which was rounded twice still passes.
const REACH = 0.55;
// How far from a whole number of units the noise of doubles may leave a rounded number.
const NOISE = 1e-3;

/** How a tool wrote numbers: to so many decimals, to so many significant digits, or to the coarser of the two. */
export class RoundingGrid {
  private readonly leastUnit: number;

  constructor(
    readonly decimals: number,
    readonly digits?: number,
  ) {
    this.leastUnit = 10 ** -decimals;
  }

  get words(): string {
    return this.digits === undefined ? plural(this.decimals, 'decimal') : `${this.digits} significant digits`;
  }

  /** The value of a number's last digit. */
  unitAt(number: number): number {
    if (this.digits === undefined || number === 0) return this.leastUnit;
    return Math.max(this.leastUnit, 10 ** (Math.floor(Math.log10(Math.abs(number))) + 1 - this.digits));
  }

  /** How far from a written number the true one may be. */
  reachAt(number: number): number {
    return REACH * this.unitAt(number);
  }

  /** Whether a number could have been written so. */
  fits(number: number): boolean {
    const units = number / this.unitAt(number);
    return Math.abs(units - Math.round(units)) <= NOISE;
  }

  round(number: number): number {
    const decimals = Math.round(-Math.log10(this.unitAt(number)));
    return decimals >= 0 ? Number(number.toFixed(decimals)) : Math.round(number / 10 ** -decimals) * 10 ** -decimals;
  }
}
