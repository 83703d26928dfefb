// What a text holds that is not known to be safe. Letters and small numbers are safe only in good company: beside a
// name they are initials, and beside each other a date or a telephone number.
import { runsOf } from '../../../common/lists.js';
import { spansOf, type Span } from '../search.js';
import { foldedWord, isKnownWord, isMeasure, isShortNumber, UNIT, WORD, type Lexicon } from './known.js';

interface Token {
  text: string;
  span: Span;
  /** A `figure` has a unit, and a `number` has none. */
  kind: 'word' | 'figure' | 'number' | 'letter' | 'title' | 'unknown';
}

const TITLES = /^(?:dre?|dres|drs|prof|pr|pd|dott|ssa|mme|mlle|mrs?|miss|herr|frau|sig|nee?|geb|nat[ao]|born)$/;
/** These also stand for "droite" and for magnetic resonance. */
const MAYBE_TITLE = /^(?:DR|dr|MR)$/;
const ABBREVIATED_TITLE = /^(?:Hr\.|Fr\.|Ms[. ])$/;
const SIDES = /^[DGLR]$/i;
/** Any other mark may spell something, or stands where something was cut. */
const STRAY_MARKS = /\S*@\S*|[^\p{L}\p{M}\p{N} _^+\-/\\().,:;'’%&*[\]°=<>#]+/gu;
/** The month that is also a word of the vocabulary. */
const MARCH = /(?<![\d.,])(?:(?:19|20)?\d)?\d(?:er)?[ ._/-]*mars?[ ._/-]*(?:19|20)?\d\d(?!\d|[.,]\d| ?(?:kev|kv|mm))/gi;
/** An age that PatientAge would cap, and a British postcode. */
const GREAT_AGE = /(?<![\d.,])(?:9\d|1[01]\d)[ -]?(?:ans?|anni|j|jahre?|j[aä]e?hrige?r?|y|yo|yrs?|years?)(?!\p{L})/giu;
const POSTCODE = /\b[A-Z]{1,2}\d[A-Z\d]? \d[ABD-HJLNP-UW-Z]{2}\b/g;
const THICKNESS = /^\d[.,]/;
const ORDINAL = /^\d\d?(?:st|nd|rd|th|er|e)$/i;
const [MOST_NUMBERS, MOST_LETTERS] = [3, 3];

function kindOf(text: string, next: string, lexicon: Lexicon): Token['kind'] {
  if (UNIT.test(next) && isMeasure(text)) return 'figure';
  if (isShortNumber(text) || ORDINAL.test(text)) return 'number';
  if (/^[a-zà]$/i.test(text)) return 'letter';
  if (MAYBE_TITLE.test(text)) return 'word';
  if (TITLES.test(foldedWord(text))) return 'title';
  return isKnownWord(text, lexicon) ? 'word' : 'unknown';
}

function tokensOf(text: string, lexicon: Lexicon): Token[] {
  const strays = [STRAY_MARKS, MARCH, GREAT_AGE, POSTCODE].flatMap((shape) => spansOf(text, shape));
  const words = spansOf(text, WORD).filter(([start, end]) => !strays.some(([from, to]) => from < end && start < to));
  const textAt = (span?: Span): string => (span ? text.slice(...span) : '');
  const whole = ([from, to]: Span): Span =>
    spansOf(text, WORD).reduce<Span>(
      ([a, b], [start, end]) => (from < end && start < to ? [Math.min(a, start), Math.max(b, end)] : [a, b]),
      [from, to],
    );
  return [
    ...words.map((span, n): Token => ({
      span,
      text: textAt(span),
      kind: kindOf(textAt(span), textAt(words[n + 1]), lexicon),
    })),
    ...strays.map((span): Token => ({ span: whole(span), text: '', kind: 'unknown' })),
  ].sort((a, b) => a.span[0] - b.span[0]);
}

/** A title goes with its initials and the word that follows, whatever that is: Dr. med. A. Sharp. */
function dropTitled(tokens: Token[], text: string): void {
  let isTitled = false;
  for (const [n, token] of tokens.entries()) {
    const next = tokens[n + 1];
    const isInitial = next?.kind === 'letter' && text[next.span[1]] === '.';
    if (MAYBE_TITLE.test(token.text) && (n === 0 || next?.kind === 'unknown' || next?.kind === 'title' || isInitial))
      token.kind = 'title';
    if (ABBREVIATED_TITLE.test(text.slice(token.span[0], token.span[1] + 1))) token.kind = 'title';
    const { kind } = token;
    if (kind === 'title' || (isTitled && (kind === 'word' || kind === 'letter'))) token.kind = 'unknown';
    isTitled =
      kind === 'title' ||
      (isTitled && (kind === 'letter' || /^(?:med|de|du|des|la|le|di|del|della)$/i.test(token.text)));
  }
}

/** 1.25/0.625 and 3/3 are slices. Any longer row of numbers or letters may spell something. */
function dropRows(tokens: Token[], text: string): void {
  const isInitial = ({ span }: Token): boolean => text[span[1]] === '.';
  for (const run of runsOf(tokens, ([first], token) => token.kind === first!.kind)) {
    const { kind } = run[0]!;
    const isSpelt =
      kind === 'letter'
        ? run.length > MOST_LETTERS || run.filter(isInitial).length > 1
        : kind === 'number' &&
          (run.length > MOST_NUMBERS || (run.length > 1 && run.some(({ text }) => /^\d\d/.test(text))));
    if (isSpelt) for (const token of run.filter(({ text }) => !THICKNESS.test(text))) token.kind = 'unknown';
  }
}

/** A side stays, unless it is written as an initial or a particle. */
function dropNeighbours(tokens: Token[], text: string): void {
  const isMinor = ({ kind, text: own, span }: Token): boolean =>
    kind === 'letter'
      ? !SIDES.test(own) || /[.'’]/.test(text.charAt(span[1]))
      : kind === 'number' && !THICKNESS.test(own);
  for (const order of [tokens, tokens.toReversed()]) {
    for (const [n, token] of order.entries())
      if (order[n - 1]?.kind === 'unknown' && isMinor(token)) token.kind = 'unknown';
  }
}

export function findUnknown(text: string, lexicon: Lexicon): Span[] {
  const tokens = tokensOf(text, lexicon);
  dropTitled(tokens, text);
  dropRows(tokens, text);
  dropNeighbours(tokens, text);
  return tokens.filter(({ kind }) => kind === 'unknown').map(({ span }) => span);
}
