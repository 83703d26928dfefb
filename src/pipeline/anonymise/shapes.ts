import { MONTHS } from './dates.js';
import { wordsOf } from './fold.js';
import { spansOf, type Span } from './search.js';
import { VOCABULARY } from './vocabulary.js';

const DAY = String.raw`(?:3[01]|[12]\d|0?[1-9])`;
const MONTH = '(?:1[0-2]|0?[1-9])';
const LONG_YEAR = String.raw`(?:19|20)\d\d`;
const YEAR = String.raw`(?:19|20)?\d\d`;
const NTH = '(?:st|nd|rd|th|er)?';
const GAP = '[ .,/_-]{0,2}';
const NAMED_MONTH = `(?<![a-z])(?:${MONTHS.join('|')}|févr?|février|märz|août|déc|décembre)(?![a-z])`;
const UNIT = ' ?(?:kv|mas?|mm|cm|ms|ml|hu)(?![a-z])';

const DATES = [
  ...[String.raw`\.`, '/', '-', '_'].flatMap((mark) => [[DAY, MONTH, YEAR].join(mark), [MONTH, DAY, YEAR].join(mark)]),
  [DAY, DAY, LONG_YEAR].join('[ ./_-]{1,2}'),
  [LONG_YEAR, MONTH, DAY].join('[ ./_年月-]{1,2}') + String.raw`(?:日|T[\d:]+)?`,
  [DAY + NTH, NAMED_MONTH, YEAR].join(GAP),
  [NAMED_MONTH, DAY + NTH, LONG_YEAR].join(GAP),
  [LONG_YEAR, NAMED_MONTH, DAY].join(GAP),
  [NAMED_MONTH, LONG_YEAR].join(GAP),
  `${MONTH}[./-]${LONG_YEAR}`,
];

const SHAPES = [
  new RegExp(String.raw`(?<!\d)(?:${DATES.join('|')})(?!\d|${UNIT})`, 'gi'),
  /(?<!\d|(?<![\d.,])\d{1,3}[.,])\d{5,}|\d{8,}/g, // a long number that is not the tail of a decimal
  /(?<![\d.,])(?:\+|0)\d{1,3}(?:[ ./-]\d{2,4}){3,5}(?!\d)/g, // a telephone number
  /\d+(?:\.\d+){3,}|\d{3}-\d{2,3}-\d{4}/g, // an insurance number or a UID
  /[\p{L}\d.+-]+@[\p{L}\d-]+\.[\p{L}\d.-]+/gu,
];

/** DR in capitals is left alone: it also stands for "droite". */
const TITLED = /(?<!\p{L})(?:Dre?|Prof|Dott|Mme|Mrs?|Herr|Frau)[. ]+(\p{Lu}[\p{L}'-]{2,})/gu;

/** Where a text holds what identifies by its shape alone, whether or not the header has it too. */
export function findShapes(text: string): Span[] {
  const titled = [...text.matchAll(TITLED)]
    .filter(([, name = '']) => !wordsOf(name).every((word) => VOCABULARY.has(word)))
    .map((match): Span => [match.index, match.index + match[0].length]);
  return [...SHAPES.flatMap((shape) => spansOf(text, shape)), ...titled];
}
