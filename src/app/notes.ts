import { UsageError } from './errors.js';

const LONGEST_NOTE = 1000;

export function checkedNote(note = ''): string {
  if (note.length <= LONGEST_NOTE) return note;
  throw new UsageError(`A note may have ${LONGEST_NOTE} characters. Shorten it.`);
}
