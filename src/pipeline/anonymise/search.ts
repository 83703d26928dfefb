import { fold, type Folded } from './fold.js';
import type { Term } from './terms.js';
import { DESCRIPTION_WORDS, ORDINARY_WORDS } from './words/vocabulary.js';

/** From a start offset up to an end offset. */
export type Span = [number, number];

/** Who wrote a text: a person, a scanner, or this program. It decides how readily a match counts. */
export type TextKind = 'description' | 'technical' | 'sentence';

interface Caution {
  /** Whether a name counts though it is also a word of the vocabulary. */
  ordinary: boolean;
  /** The size from which a word counts, and a number. */
  word: number;
  number: number;
  /** The size from which a term counts with letters glued to one end, and to both. */
  oneEnd: number;
  inside: number;
}

const CAUTION: Record<TextKind, Caution> = {
  description: { ordinary: true, word: 2, number: 3, oneEnd: 4, inside: 5 },
  technical: { ordinary: false, word: 4, number: 6, oneEnd: 5, inside: 6 },
  sentence: { ordinary: false, word: 2, number: 6, oneEnd: 6, inside: 6 },
};

/** Up to this size a match that overlaps a figure or a kernel's name is chance. */
const CHANCE_SIZE = 5;
const FIGURES = /\d+[.,]\d+|\d+ ?(?:kvp?|mas?|mm|cm|ms|ml|hu)(?![a-z])|(?<![a-z])(?:[bhiqu][rvlf]?|fc)\d\d(?!\d)/gi;
const FRACTION = /(?<![\d.,])\d{1,4}[.,]$/;

export const spansOf = (text: string, pattern: RegExp): Span[] =>
  [...text.matchAll(pattern)].map((match) => [match.index, match.index + match[0].length]);

/** Whether a word may start or end here: at a space, between a letter and a digit, or where the case rises. */
function isEdge(source: string, { text, offsets }: Folded, at: number): boolean {
  const [before = ' ', after = ' '] = [text[at - 1], text[at]];
  if (before === ' ' || after === ' ' || /\d/.test(before) !== /\d/.test(after)) return true;
  if (before > 'z' !== after > 'z') return true;
  return /^(\p{Ll}\p{Lu}|\p{Lu}\p{Lu}\p{Ll}{2})/u.test(source.slice(offsets[at - 1]));
}

/** Paul is in EPAULE, and Anne in SCANNER. */
function isPartOfOrdinaryWord(text: string, [start, end]: Span): boolean {
  const word =
    /[a-z]*$/.exec(text.slice(0, start))?.[0] + text.slice(start, end) + /^[a-z]*/.exec(text.slice(end))?.[0];
  return ORDINARY_WORDS.has(word) || DESCRIPTION_WORDS.has(word);
}

/** Where the terms stand in a text. */
export function findTerms(source: string, terms: Term[], kind: TextKind): Span[] {
  const caution = CAUTION[kind];
  const folded = fold(source);
  const figures = spansOf(source, FIGURES);
  const inSource = ([start, end]: Span): Span => [folded.offsets[start] ?? 0, folded.offsets[end] ?? source.length];

  function counts(term: Term, span: Span): boolean {
    if (term.unspaced) return true;
    const [start, end] = inSource(span);
    const match = folded.text.slice(...span);
    if (term.size <= CHANCE_SIZE && figures.some(([from, to]) => from < end && start < to)) return false;
    if (term.numeric && match.length <= CHANCE_SIZE + 1 && FRACTION.test(source.slice(0, start))) return false;
    const edges = span.filter((at) => isEdge(source, folded, at)).length;
    if (edges === 2) return true;
    if (match.includes(' ') || isPartOfOrdinaryWord(folded.text, span)) return false;
    return term.size >= (edges === 1 ? caution.oneEnd : caution.inside);
  }

  return terms
    .filter((term) => caution.ordinary || !term.ordinary)
    .filter((term) => term.unspaced || term.size >= (term.numeric ? caution.number : caution.word))
    .flatMap((term) => overlappingSpans(folded.text, term.pattern).filter((span) => counts(term, span)))
    .map(inSource);
}

/** A match that does not count must not hide one that starts within it. */
function overlappingSpans(text: string, pattern: RegExp): Span[] {
  const spans: Span[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    spans.push([match.index, pattern.lastIndex]);
    pattern.lastIndex = match.index + 1;
  }
  return spans;
}
