// What `fingerprint.json` records of a tracked file. `fingerprint.schema.json` says the same to the editor.
import type { FormatOptions } from '../formats/options';

export interface TrackRecord {
  /** How the file is read. */
  read?: FormatOptions;
  /** Whether it may have features that are in no source. */
  ownFeatures?: boolean;
  /** What was asked for when it was tracked, for tracking it again. Only `spellings` allow anything. */
  valueDecimals?: number;
  /** By name, those that it has features of. */
  sources?: Record<string, SourceRecord>;
  /** Deliberate edits. */
  kept?: KeptChange[];
}

/** All that is allowed for in one source's features. */
export interface SourceRecord extends GeometryRecord {
  /** How many of the source's features the file has, changed or not. It may not lose any. */
  features?: number;
  /** A checksum of their signatures, where they are not all of the source's. */
  which?: string;
  /** The file's name for each field that it has under another. */
  renamed?: Record<string, string>;
  dropped?: string[];
  /** Fields that tools fill in anew, which are not compared. */
  keptByTools?: string[];
  /** Whether the ids in the file say nothing of which feature is which. */
  renumbered?: boolean;
  /** For each field, the ways that its values may be written anew. */
  spellings?: Record<string, string[]>;
}

/** With none of these, a geometry must have its entry's hash. */
export interface GeometryRecord {
  /** The code of a published shift between the two datums, or two codes joined by ` + `, or `none`. */
  datumShift?: string;
  /** Whether a vertex may also have gone by the shift of its own region, as GDAL and QGIS take it. */
  shiftsByRegion?: boolean;
  fittedOffset?: FittedOffset;
  /** In metres: how far a vertex may be from its original. With a rounding, it must also be what that makes of it. */
  within?: number;
  /** What the coordinates were rounded to. */
  decimals?: number;
  digits?: number;
  /** In metres: how far a simplified or coarsely rounded shape may stray. */
  tolerance?: number;
  dropsElevation?: boolean;
}

export const GEOMETRY_MEMBERS = [
  'datumShift',
  'shiftsByRegion',
  'fittedOffset',
  'within',
  'decimals',
  'digits',
  'tolerance',
  'dropsElevation',
] as const satisfies (keyof GeometryRecord)[];

/** What is added to a published shift, as for a copy that was shifted by a grid. */
export interface FittedOffset {
  /** East and north. */
  metres: [number, number];
  /** For one that changes across the file: where it is `metres`, in the file's coordinates, and what it gains from there. */
  at?: [number, number];
  perKilometreEast?: [number, number];
  perKilometreNorth?: [number, number];
}

export interface KeptChange {
  /** For people. It has no say. */
  label?: string;
  geometry: string;
  properties: string;
}
