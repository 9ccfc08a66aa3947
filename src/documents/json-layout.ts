// Writing a feature into a JSON document in the way that its neighbours are written.
import { Typesetter } from '../changes/restore/typesetter';
import { featureFrom } from '../features/label';
import { Kind, NONE, ROOT, type Token } from '../json/tape';
import type { Feature } from '../signature/feature';
import type { Text } from './text';

// No indentation is longer, and a minified document is not searched back to its start.
const LONGEST_MARGIN = 1024;

/** The indentation of the line that holds an offset. */
export function marginAt(text: Text, offset: number): string {
  const before = text.slice(Math.max(0, offset - LONGEST_MARGIN), offset);
  const lineStart = before.lastIndexOf('\n') + 1;
  return lineStart > 0 || offset <= LONGEST_MARGIN ? /^[ \t]*/.exec(before.slice(lineStart))![0] : '';
}

/** The white space, and any record separator, that comes just before an offset, from its last line break on. */
export function gapBefore(text: Text, offset: number): string {
  const before = text.slice(Math.max(0, offset - LONGEST_MARGIN), offset);
  // eslint-disable-next-line no-control-regex
  return /(\r?\n)?[ \t\x1e]*$/.exec(before)![0];
}

/** A feature's text with the line breaks, indentation and spacing of `model`, whose line starts with `margin`. */
export function laidOutLike(model: Feature, text: string, margin: string): string {
  const feature = featureFrom(text)!;
  const { tape } = feature;
  const typesetter = new Typesetter(model.tape, margin);
  typesetter.imitate(model.tape.member(model.geometry, 'coordinates'));
  const { space, lineEnd } = typesetter;

  function layOut(token: Token, like: Token, indent: string): string {
    if (tape.kind(token) !== Kind.Object || tape.isEmpty(token)) return typesetter.print(tape, token, indent);
    const hasModel = like !== NONE && model.tape.kind(like) === Kind.Object;
    const inner = hasModel ? typesetter.memberIndent(like) : undefined;
    const members = tape.keys(token).map((key) => {
      const value = layOut(tape.valueAfter(key), model.tape.member(like, tape.string(key)), inner ?? indent);
      return `${tape.text(key)}:${space}${value}`;
    });
    if (inner !== undefined) return `{${members.map((member) => lineEnd + inner + member).join()}${lineEnd}${indent}}`;
    const padding = hasModel && model.tape.text(like).startsWith('{ ') ? ' ' : '';
    return `{${padding}${members.join(`,${space}`)}${padding}}`;
  }

  const hasNoGeometry = feature.geometry === NONE || tape.kind(feature.geometry) === Kind.Null;
  const isRecord = model.form === 'record' && hasNoGeometry && feature.properties !== NONE;
  return layOut(isRecord ? feature.properties : ROOT, ROOT, margin);
}
