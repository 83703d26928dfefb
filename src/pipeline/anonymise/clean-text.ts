import type { Identifiers } from './identifiers.js';
import { findTerms, type Span, type TextKind } from './search.js';
import { findShapes } from './shapes.js';
import { termsOf } from './terms.js';

/** Gives a text back without what identifies, and untouched if nothing does. */
export type Cleaner = (text: string, kind: TextKind) => string;

const CLEANERS_KEPT = 8;
const ANSWERS_KEPT = 256;
/** Marks a cut. It is a noncharacter, so no real text holds it. */
const CUT = '\uffff';
const CUTS = /[ _^,;:/-]*\uffff[\uffff _^,;:/-]*/g;

function cutOut(text: string, spans: Span[]): string {
  const units = text.split('');
  for (const [start, end] of spans) units.fill(CUT, start, end);
  return units
    .join('')
    .replace(/\([\uffff ,]+\)|\[[\uffff ,]+\]|\uffff\.(?=\uffff)/g, CUT)
    .replace(CUTS, ' ')
    .trim();
}

function remembered<T>(memory: Map<string, T>, limit: number, key: string, make: () => T): T {
  const known = memory.get(key);
  if (known !== undefined) return known;
  if (memory.size >= limit) memory.clear();
  const made = make();
  memory.set(key, made);
  return made;
}

function makeCleaner(identifiers: Identifiers): Cleaner {
  const terms = termsOf(identifiers);
  const answers = new Map<string, string>();
  const clean: Cleaner = (text, kind) => {
    const spans = [...findTerms(text, terms, kind), ...(kind === 'description' ? findShapes(text) : [])];
    // A cut brings its two sides together, and they may spell something new.
    return spans.length === 0 ? text : clean(cutOut(text, spans), kind);
  };
  return (text, kind) => remembered(answers, ANSWERS_KEPT, `${kind} ${text}`, () => clean(text, kind));
}

const cleaners = new Map<string, Cleaner>();

/** Slices share a cleaner only when all their identifiers are equal, so one that differs is still searched for its own. */
export function cleanerFor(identifiers: Identifiers): Cleaner {
  return remembered(cleaners, CLEANERS_KEPT, JSON.stringify(identifiers), () => makeCleaner(identifiers));
}

/** For text that a person typed: takes out the source's identifiers, any date and any long number. */
export function cleanDescription(text: string, identifiers: Identifiers): string {
  return cleanerFor(identifiers)(text, 'description');
}

/** For our own sentences: takes out only the source's identifiers, and leaves figures and ordinary words. */
export function withoutIdentifiers(text: string, identifiers: Identifiers): string {
  return cleanerFor(identifiers)(text, 'sentence');
}
