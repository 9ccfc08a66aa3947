// Everything that the extension and the map's webview say to each other. A feature is known by its index.
// Those that the file lacks follow its own.
import type { Noun } from '../documents/review/marks';

/** What can be placed is drawn on the globe, and anything else in its own plane. */
export type Space = { kind: 'globe' } | { kind: 'plane'; crs: string | undefined };

/** Fixed for the life of a page, because its content security policy depends on them. */
export interface PageSettings {
  /** The status icons as `data:` addresses, by names such as `match-dark`. */
  icons: Record<string, string>;
  tiles?: { template: string; host: string };
}

/** Plain text about one feature. */
export interface Description {
  index: number;
  label: string;
  lines: string[];
}

/** Puts features in place of `removed` others. Each has a mark, as an index into `MARKS`, and a packed shape. */
export interface RowSplice {
  kind: 'splice';
  from: number;
  removed: number;
  marks: Uint8Array;
  shapes: Float64Array;
}

/** The original geometry of each of these features. An empty shape takes a ghost away. */
export interface Ghosts {
  kind: 'ghosts';
  indexes: Uint32Array;
  /** Two for each: the ghost, and a line for each vertex that moved, from where it was to where it is. */
  shapes: Float64Array;
}

/** What the legend needs to put its counts into words. */
export interface Wording {
  noun: Noun;
  /** What the file is compared with, if not with its sources. */
  baseline?: string;
}

export type ToMap =
  /** Drops every feature. */
  | { kind: 'reset'; space: Space }
  | RowSplice
  /** Ends a run of splices. A message from the map names the drawing that its indexes belong to. */
  | { kind: 'commit'; drawing: number; wording: Wording }
  | Ghosts
  /** `null` for a feature that has no name. */
  | { kind: 'labels'; labels: [index: number, label: string | null][] }
  | { kind: 'cursor'; feature: Description | undefined; bringsIntoView: boolean }
  | { kind: 'notice'; text: string };

export type FromMap =
  | { kind: 'ready' }
  | { kind: 'reveal'; drawing: number; index: number }
  | { kind: 'label'; drawing: number; indexes: number[] };
