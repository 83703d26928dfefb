// A note is the operator's own words, and stays. Only what points to a person is cut from it.
import { cutOut, withoutIdentifiers } from './clean-text.js';
import { NOBODY, type Identifiers } from './identifiers.js';
import { addressesIn, birthDatesIn, longNumbersIn, patientNamesIn } from './note-shapes.js';

export interface CleanNote {
  note: string;
  /** Tells the operator what was cut, without repeating it. Empty where nothing was. */
  notices: string[];
}

/** With the identifiers of the series that it is about, those are cut too. */
export function cleanNote(typed: string, identifiers: Identifiers = NOBODY): CleanNote {
  const cuts: [what: string, cut: (text: string) => string][] = [
    ['an e-mail address', (text) => cutOut(text, addressesIn(text))],
    ['a birth date', (text) => cutOut(text, birthDatesIn(text))],
    ['a name', (text) => cutOut(text, patientNamesIn(text))],
    ["a name, birth date or number of the images' header", (text) => withoutIdentifiers(text, identifiers)],
    ['a telephone, insurance or other long number', (text) => cutOut(text, longNumbersIn(text))],
  ];
  // Pasted text has spaces, hyphens and accents of its own.
  let note = typed
    .normalize('NFC')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/[\u2010-\u2012]/g, '-');
  const found = cuts.flatMap(([what, cut]) => {
    const before = note;
    note = cut(before);
    return note === before ? [] : what;
  });
  return found.length > 0
    ? { note, notices: [`Cut from the note: ${found.join('; ')}.`] }
    : { note: typed, notices: [] };
}
