import { STATUS_LABELS, STATUS_MEANINGS } from '../../verdicts/status';
import type { Filter } from '../scene/scene';

export const NAMES: Record<Filter, string> = { ...STATUS_LABELS, neutral: 'Not checked', ghost: 'Original' };

export const MEANINGS: Record<Filter, string> = {
  ...STATUS_MEANINGS,
  neutral: 'Nothing is registered to check it against.',
  ghost: "Where the authority's file has a geometry that has changed.",
};
