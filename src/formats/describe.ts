import { printable, quoted } from '../base/plain-text';
import type { Input } from '../features/input';

/** One line that says how an input was read, given what reading it to the end has shown. */
export function describeReading(input: Input, { crs, hasGeometry }: { crs: string; hasGeometry: boolean }): string {
  const { format = hasGeometry ? 'GeoJSON' : 'JSON', layer, geometryColumns = [], remark } = input.translated ?? {};
  const parts = [`Read ${input.member === undefined ? '' : `${quoted(input.member)} `}as ${format}`];
  if (remark !== undefined) parts.push(remark);
  if (layer !== undefined) parts.push(`layer ${quoted(layer)}`);
  if (hasGeometry && geometryColumns.length > 0) {
    parts.push(`geometry from ${geometryColumns.map(quoted).join(' and ')}`);
  }
  parts.push(hasGeometry ? `in ${crs}` : 'records with no geometry');
  return printable(parts.join(', '));
}
