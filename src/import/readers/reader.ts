import type { Entry, Item, SourceFile, SourceOptions } from "../items.ts";
import type { Note, WarningKind } from "../warnings.ts";

/** What a reader is given, afresh for each pass over the source. */
export interface Reading extends SourceOptions {
  /** The files that are in the reader's format. */
  documents: SourceFile[];
  files: ReadonlyMap<string, SourceFile>;
  /** For what concerns no single entry. */
  warn: Note;
}

/** Each message once, with its kind. */
export type Notes = Map<string, WarningKind>;

/** An entry as a reader found it, before `finishItems` tidies it and turns its notes into warnings. */
export interface FoundEntry extends Entry {
  notes: Notes;
  /** As the source spells it. If that gave no `date`, a published post gets one from `withDates`. */
  writtenDate?: string;
}

export type Found = Exclude<Item, Entry> | FoundEntry;

export type Reader = (reading: Reading) => AsyncIterable<Found>;

/** Collects the notes on one entry, or on a whole source. */
export function notebook(notes: Notes = new Map()): { notes: Notes; note: Note } {
  return { notes, note: (message, kind = "text") => void notes.set(message, kind) };
}

export function hiddenNote(why: string): string {
  return `It was ${why}, so it is a draft.`;
}
