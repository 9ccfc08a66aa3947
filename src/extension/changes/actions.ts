import type { Part } from '../../changes/restore/restore';

/** Something that can be done about a changed feature, as a hover's link or a quick fix. */
export interface Action {
  title: string;
  command: string;
}

export const COMPARE: Action = { title: 'Compare with Authoritative', command: 'fingerprint.compareWithAuthoritative' };
export const LOCATE: Action = { title: 'Locate Original…', command: 'fingerprint.locateOriginal' };

export const RESTORES: Record<Part, Action> = {
  geometry: { title: 'Restore Geometry', command: 'fingerprint.restoreGeometry' },
  properties: { title: 'Restore Properties', command: 'fingerprint.restoreProperties' },
  both: { title: 'Restore Geometry and Properties', command: 'fingerprint.restoreFeature' },
};
