import { InputError, type Place } from '../base/errors';
import { folded, quoted } from '../base/plain-text';

/** The user has to say which of these layers to read. */
export class LayerChoiceError extends InputError {
  constructor(
    readonly layers: string[],
    readonly wanted?: string,
    place?: Place,
  ) {
    const problem = wanted === undefined ? `there are ${layers.length} layers` : `there is no layer ${quoted(wanted)}`;
    super(`${problem}; choose one with --layer: ${layers.map(quoted).join(', ')}`, place);
  }
}

/** The layer that was asked for, in any letter case, or the only one. Never the first of several. */
export function chooseLayer(layers: string[], wanted: string | undefined): string {
  if (layers.length === 0) throw new InputError('there is no layer of features in it');
  if (wanted !== undefined && layers.includes(wanted)) return wanted;
  const fitting = layers.filter((layer) => wanted === undefined || folded(layer) === folded(wanted));
  if (fitting.length !== 1) throw new LayerChoiceError(layers, wanted);
  return fitting[0];
}
