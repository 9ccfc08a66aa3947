import type { Cause } from '../formats/geojson/cause';
import { NO_ENTRY } from '../registry/entry-index';
import type { Forgiven } from '../signature/properties';
import type { Status } from './status';

export const NO_SOURCE = -1;

/** How a feature stands to one source. */
export interface Pairing {
  status: Status;
  /** An index into the sources that were checked, or `NO_SOURCE`. */
  source: number;
  /** The entry that it matched, or that its id or properties point to; or `NO_ENTRY`. */
  entry: number;
  /** Where its geometry points instead, as a slot of the source's entries; or `NO_ENTRY`. Entries may share that. */
  slot: number;
}

export interface Verdict extends Pairing {
  /** Whether it matched by an alternate. */
  isRounded: boolean;
  detail: Detail | undefined;
}

/** What only some verdicts have. */
export interface Detail {
  forgiven?: Forgiven;
  cause?: Cause;
  /** Its pairings with the sources that did not win, whose entries are then not missing. */
  others?: Pairing[];
}

export function verdictOf(status: Status, source = NO_SOURCE, entry = NO_ENTRY, slot = NO_ENTRY): Verdict {
  return { status, source, entry, slot, isRounded: false, detail: undefined };
}
