import { NOBODY, type Identifiers } from './identifiers.js';
import { findTerms, type Span, type TextKind } from './search.js';
import { termsOf } from './terms.js';
import { foldedWord, WORD, type Lexicon } from './words/known.js';
import { findUnknown } from './words/unknown.js';
import { DESCRIPTION_WORDS, TECHNICAL_WORDS } from './words/vocabulary.js';

/** Gives what may stay of a text, and the text untouched if all of it may. */
export type Cleaner = (text: string, kind: TextKind) => string;

/** No attribute that is kept may be longer than 64 characters, and the rest of a longer text is not looked at. */
const LONGEST_TEXT = 512;
const CLEANERS_KEPT = 8;
const ANSWERS_KEPT = 256;
/** Marks a cut. It is a noncharacter, so no real text holds it. */
const CUT = '\uffff';
const CUTS = /[ _^,;:/-]*\uffff[\uffff _^,;:/-]*/g;

function marked(text: string, spans: Span[]): string {
  const units = text.split('');
  for (const [start, end] of spans) units.fill(CUT, start, end);
  return units.join('');
}

/** Closes the gaps, with the marks that belonged to what was cut. */
const closed = (text: string): string =>
  text
    .replace(/[(+'’]*\uffff[.'’]*/g, (cut) => (cut.startsWith('(') ? `(${CUT}` : CUT))
    .replace(/\([\uffff ,-]+\)|\[[\uffff ,-]+\]/g, CUT)
    .replace(CUTS, ' ')
    .trim();

export const cutOut = (text: string, spans: Span[]): string => (spans.length > 0 ? closed(marked(text, spans)) : text);

function lexiconsWith(keepWords: string[]): Record<Exclude<TextKind, 'sentence'>, Lexicon> {
  const own = new Set(
    keepWords
      .flatMap((entry) => entry.match(WORD) ?? [])
      .filter((word) => /\p{L}/u.test(word))
      .map(foldedWord),
  );
  return {
    description: { words: DESCRIPTION_WORDS, own, hasCodes: false },
    technical: { words: TECHNICAL_WORDS, own, hasCodes: true },
  };
}

function remembered<T>(memory: Map<string, T>, limit: number, key: string, make: () => T): T {
  const known = memory.get(key);
  if (known !== undefined) return known;
  if (memory.size >= limit) memory.clear();
  const made = make();
  memory.set(key, made);
  return made;
}

function makeCleaner(identifiers: Identifiers, keepWords: string[]): Cleaner {
  const [terms, lexicons] = [termsOf(identifiers), lexiconsWith(keepWords)];
  const answers = new Map<string, string>();
  const clean: Cleaner = (text, kind) => {
    let rest = marked(text, findTerms(text, terms, kind));
    if (kind !== 'sentence') rest = marked(rest, findUnknown(rest, lexicons[kind]));
    if (!rest.includes(CUT)) return text;
    // A cut brings its two sides together, and they may spell something new.
    return /[\p{L}\p{N}]/u.test(rest) ? clean(closed(rest), kind) : '';
  };
  return (text, kind) => {
    const start =
      kind === 'sentence' || text.length <= LONGEST_TEXT ? text : text.slice(0, LONGEST_TEXT).replace(/\S+$/, '');
    return remembered(answers, ANSWERS_KEPT, `${kind} ${start}`, () => clean(start, kind));
  };
}

const cleaners = new Map<string, Cleaner>();

/** Slices share a cleaner only when all their identifiers are equal, so one that differs is still searched for its own. */
export function cleanerFor(identifiers: Identifiers, keepWords: string[] = []): Cleaner {
  const key = JSON.stringify([identifiers, keepWords]);
  return remembered(cleaners, CLEANERS_KEPT, key, () => makeCleaner(identifiers, keepWords));
}

/** For text that a person typed: keeps known words and short figures, less any that identifies someone in the source. */
export function cleanDescription(text: string, identifiers: Identifiers, keepWords: string[] = []): string {
  return cleanerFor(identifiers, keepWords)(text, 'description');
}

/** What every site keeps of a kernel's names, by which an original can be compared with a filed image. */
export const knownKernel = (names: string[]): string[] =>
  names.map((name) => cleanerFor(NOBODY)(name, 'technical')).filter(Boolean);

/** People search by a surgeon's or a patient's name too, which the audit log may not hold. */
export const loggable = (description: string): string => cleanDescription(description, NOBODY);

/** For our own sentences: takes out only the source's identifiers, and leaves figures and ordinary words. */
export function withoutIdentifiers(text: string, identifiers: Identifiers): string {
  return cleanerFor(identifiers)(text, 'sentence');
}
