// Whether one word, by itself, is known to be safe.
import { fold } from '../fold.js';

/** The words that are known, and how freely letters and digits may mix. */
export interface Lexicon {
  words: ReadonlySet<string>;
  /** The site's own, folded. They count only when whole. */
  own: ReadonlySet<string>;
  /** Versions and other makers' codes are allowed. */
  hasCodes: boolean;
}

/** A run of letters and digits, with the points that stand between digits. */
export const WORD = /(?:[\p{L}\p{M}\p{N}]|(?<=\d)[.,](?=\d))+%?/gu;
export const UNIT = /^(?:mm|cm|kvp?|kev|mas?|ms|s|ml|cc|mg|mgy|hu|bpm|%)$/i;

const ENDINGS = /(?:s|e|es|en|er|x)$/;
/** Shorter words, joined or inflected, spell too many names. */
const [SHORTEST_STEM, SHORTEST_PART, MOST_PARTS] = [6, 4, 4];
const [ABBREVIATION, MOST_CODE_DIGITS, LONGEST_WORD] = [2, 7, 40];

export const foldedWord = (word: string): string => fold(word).text.trim();

/** 3, 120, 7500, 1.25 or 0.351562. Not 12.03, which is a day, nor 1961. */
export const isShortNumber = (text: string): boolean =>
  /^(?:[1-9]\d{0,2}|1024|[3-9]\d00|0\d?|\d[.,]\d{1,3}|0[.,]\d{1,6}|[1-9]\d[.,]\d)$/.test(text);

/** With a unit, a figure may be a little longer. */
export const isMeasure = (text: string): boolean => isShortNumber(text) || /^\d{1,4}(?:[.,]\d{1,3})?$/.test(text);

/** 4.34.02, but not what could be a date. */
function isVersion(text: string): boolean {
  const [, day, month] = /^(\d\d?)\.(\d\d?)\.\d\d$/.exec(text) ?? [];
  const isDate = [day, month].every((part) => Number(part) >= 1 && Number(part) <= 31);
  return /^[0-2]?\d(?:\.\d{1,3}){1,3}$/.test(text) && text.replace(/\D/g, '').length <= 6 && !isDate;
}

/** SCHULTERGELENK and EPAULEDROITE. One of the parts is long, since Lunghand could be anyone. */
function isCompound(word: string, words: Lexicon['words'], parts = MOST_PARTS, hasStem = false): boolean {
  if (parts < MOST_PARTS && word.length >= SHORTEST_PART && words.has(word))
    return hasStem || word.length >= SHORTEST_STEM;
  for (let end = SHORTEST_PART; parts > 1 && end <= word.length - SHORTEST_PART; end++) {
    if (!words.has(word.slice(0, end))) continue;
    const rests = [word.slice(end), ...(word[end] === 's' ? [word.slice(end + 1)] : [])];
    if (rests.some((rest) => isCompound(rest, words, parts - 1, hasStem || end >= SHORTEST_STEM))) return true;
  }
  return false;
}

function isKnownLetters(letters: string, lexicon: Lexicon): boolean {
  const { words, own } = lexicon;
  const word = foldedWord(letters);
  const stem = word.replace(ENDINGS, '');
  if (words.has(word) || own.has(word) || (stem.length >= SHORTEST_STEM && words.has(stem))) return true;
  // EpauleDroite, or EpauleG.
  const parts = letters.split(/(?<=\p{Ll})(?=\p{Lu})/u);
  if (parts.length === 1) return isCompound(word, words);
  const isLong = (part: string): boolean => part.length >= SHORTEST_PART;
  return parts.some(isLong) && parts.every((part) => /^[DGLR]$/.test(part) || isKnownLetters(part, lexicon));
}

/** Br40d, 120kV, OS1.25 or 512x512, and as a maker's code 06MW03.5 or 2006A. */
function isKnownMix(word: string, lexicon: Lexicon): boolean {
  const runs: string[] = word.match(/\d+(?:[.,]\d+)*|\D+/g) ?? [];
  const numbers = runs.filter((run) => /^\d/.test(run));
  const isPlain = (run: string, at: number): boolean => {
    if (!numbers.includes(run))
      return UNIT.test(run) || (run.length <= ABBREVIATION && /^[a-z]+$/i.test(run)) || isKnownLetters(run, lexicon);
    if (UNIT.test(runs[at + 1] ?? '')) return isMeasure(run);
    return isShortNumber(run) || (lexicon.hasCodes && (/^\d{1,3}$/.test(run) || isVersion(run)));
  };
  if (/^w{1,2}\d\d[05]0$/i.test(word) || (lexicon.hasCodes && /^20[01]\d[A-Z]$/.test(word))) return true;
  if (/^mars?\d\d$/i.test(word)) return false;
  const isSize = numbers.length === 2 && /^x$/i.test(runs[runs.indexOf(numbers[0]!) + 1]!);
  const isCode =
    lexicon.hasCodes &&
    numbers.filter((run) => /^\d{2,}$/.test(run)).length <= 2 &&
    word.replace(/\D/g, '').length <= MOST_CODE_DIGITS;
  return (numbers.length === 1 || isSize || isCode) && runs.every(isPlain);
}

/** For anything but a single letter or a short number, which depend on their neighbours. */
export function isKnownWord(word: string, lexicon: Lexicon): boolean {
  if (word.length > LONGEST_WORD) return false;
  if (lexicon.own.has(foldedWord(word))) return true;
  if (/^[\d.,]+$/.test(word)) return lexicon.hasCodes && (isVersion(word) || /^0+$/.test(word));
  return /\d/.test(word) ? isKnownMix(word, lexicon) : isKnownLetters(word, lexicon);
}
