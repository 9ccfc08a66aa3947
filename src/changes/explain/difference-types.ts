export type NearMiss =
  | 'white-space'
  | 'letter-case'
  | 'white-space-and-case'
  | 'stored-as-text'
  | 'no-longer-text'
  | 'list-order'
  | 'lost-accents';

/** Values are JSON text as written, or `null` for no value. */
export interface FieldDifference {
  kind: 'field';
  /** The source's name for it. */
  field: string;
  /** The file's, where that is another. */
  nameInFile?: string;
  old: string | null;
  new: string | null;
  nearMiss?: NearMiss;
}

export interface Move {
  kind: 'moved';
  /** For anything but a point, the farthest that a vertex of either outline is from the other. */
  distance: number;
  unit: 'm' | 'map units';
  /** `lower-bound` where outlines were too tangled to measure in good time. */
  extent: 'point' | 'farthest' | 'lower-bound';
  /** How many vertices moved, where all the others are in their places. */
  vertices?: number;
}

export type GeometryDifference =
  | Move
  | { kind: 'type'; old: string | null; new: string | null }
  | { kind: 'parts' | 'holes' | 'vertices'; old: number; new: number }
  | { kind: 'rounded'; decimals: number }
  | { kind: 'elevation'; change: 'dropped' | 'added' | 'changed' }
  | { kind: 'reversed' | 'swapped' | 'reordered' | 'other-crs' }
  | { kind: 'geometry-of' | 'part-of'; label: string };

/** One way in which a feature is not its original. */
export type Difference = FieldDifference | GeometryDifference;
