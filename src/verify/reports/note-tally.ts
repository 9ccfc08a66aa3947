import { plural } from '../../json/plain-text';
import { type Note, describeNote } from '../notes';

const MOST_NAMES = 10;

interface Tally {
  count: number;
  /** The first note of its kind, with the fields of all the others. */
  note: Note;
}

/** What a file's matches forgave, as one line for each kind of note. */
export class NoteTally {
  private readonly tallies = new Map<Note['kind'], Tally>();

  add(note: Note): void {
    const tally = this.tallies.get(note.kind);
    if (!tally) return void this.tallies.set(note.kind, { count: 1, note });
    tally.count++;
    tally.note = merged(tally.note, note);
  }

  lines(matches: [one: string, many: string] = ['match', 'matches']): string[] {
    return Array.from(this.tallies.values(), ({ count, note }) => {
      const isCut = 'fields' in note && note.fields.length > MOST_NAMES;
      const shown = isCut ? ({ ...note, fields: note.fields.slice(0, MOST_NAMES) } as Note) : note;
      return `${plural(count, ...matches)}: ${describeNote(shown)}${isCut ? ' and more' : ''}`;
    });
  }
}

function merged(all: Note, note: Note): Note {
  if (!('fields' in all) || all.fields.length > MOST_NAMES) return all;
  if (all.kind === 'extra-fields' && note.kind === all.kind) {
    const more = note.fields.filter((name) => !all.fields.includes(name));
    return more.length === 0 ? all : { ...all, fields: [...all.fields, ...more] };
  }
  if (all.kind === 'renamed-fields' && note.kind === all.kind) {
    const more = note.fields.filter(({ from }) => !all.fields.some((known) => known.from === from));
    return more.length === 0 ? all : { ...all, fields: [...all.fields, ...more] };
  }
  return all;
}
