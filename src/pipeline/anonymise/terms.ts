import { MONTHS } from './dates.js';
import { wordsOf } from './fold.js';
import type { Identifiers } from './identifiers.js';
import { ORDINARY_WORDS, PARTICLES } from './words/vocabulary.js';

/** One way in which an identifier may be written, to be looked for in folded text. */
export interface Term {
  pattern: RegExp;
  /** Its letters and digits. The fewer they are, the likelier a match is chance. */
  size: number;
  /** Digits only. */
  numeric: boolean;
  /** Made of the vocabulary's words alone. */
  ordinary: boolean;
  /** In a script that puts no spaces between words. */
  unspaced: boolean;
}

const UNSPACED = /[\p{sc=Han}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const VOWELS: Record<string, string> = { a: 'a[ae]?', o: 'oe?', u: 'ue?' };
const ROMAN_MONTHS = 'i ii iii iv v vi vii viii ix x xi xii'.split(' ');
const SHORTEST_ID = 4;
const SHORTEST_PLACE_WORD = 4;
/** From this size a term is known however it is broken up: JEANPIERRE as Jean-Pierre. */
const BREAKABLE_SIZE = 6;
/** Pairs grow with the square of the words, so only a name's first few are paired. */
const PAIRED_WORDS = 5;
/** Family, given and middle name. Prefix and suffix follow. */
const NAME_COMPONENTS = 3;

const isNumber = (word: string): boolean => /^\d+$/.test(word);
const isOrdinary = (words: string[]): boolean =>
  !words.every(isNumber) && words.every((word) => ORDINARY_WORDS.has(word) || /^\d{1,3}$/.test(word));

function termOf(words: string[]): Term {
  const joined = words.join('');
  const numeric = isNumber(joined);
  const gap = joined.length >= BREAKABLE_SIZE ? ' *' : '';
  // Müller, MULLER and MUELLER are one name, whichever of them the header holds.
  const spell = (word: string): string =>
    [...(word.length > 3 ? word.replace(/([aou])e|(a)a/g, '$1$2') : word)]
      .map((letter) => VOWELS[letter] ?? letter)
      .join(gap);
  return {
    pattern: new RegExp((numeric ? '0*' : '') + words.map(spell).join(' *'), 'g'),
    size: joined.length,
    numeric,
    ordinary: isOrdinary(words),
    unspaced: UNSPACED.test(joined),
  };
}

/** Each word of a compound name with the particles before it: "de la Tour" of de la Tour-Maubourg. */
function withParticles(words: string[]): string[][] {
  const parts: string[][] = [];
  let start = 0;
  for (const [index, word] of words.entries()) {
    if (PARTICLES.has(word)) continue;
    if (index > start && word.length > 1) parts.push(words.slice(start, index + 1));
    start = index + 1;
  }
  return parts;
}

function spellingsOfName(name: string): string[][] {
  return name.split('=').flatMap((group) => {
    const components = group.split('^').map(wordsOf);
    const isWord = (word: string): boolean => !isNumber(word) && (word.length > 1 || UNSPACED.test(word));
    const proper = components.slice(0, NAME_COMPONENTS).filter((words) => words.some(isWord));
    const words = components.flat().filter((word) => isWord(word) && !PARTICLES.has(word));
    const first = [...new Set([...proper.filter((one) => one.length === 1).flat(), ...words])].slice(0, PAIRED_WORDS);
    const pairs = first.flatMap((a) => first.map((b) => [a, b]));
    return [...proper, ...proper.flatMap(withParticles), ...words.map((word) => [word]), ...pairs];
  });
}

/** A name as it reads after a system took its UTF-8 for Latin-1, or gave up on its accents. */
function garblings(name: string): string[][] {
  return (name.match(/[\p{sc=Latin}]{4,}/gu) ?? [])
    .filter((word) => /[^a-z]/i.test(word))
    .flatMap((word) => [Buffer.from(word).toString('latin1'), word.replace(/[^a-z]/gi, '?')])
    .map(wordsOf)
    .filter((words) => words.join('').length >= SHORTEST_ID);
}

function spellingsOfId(id: string): string[][] {
  const numbers = id.match(/\d{6,}/g) ?? [];
  return [id, ...numbers]
    .map((one) => wordsOf(/^[\d\W]+$/.test(one) ? one.replace(/^[0\W]+/, '') : one))
    .filter((words) => words.join('').length >= SHORTEST_ID && !words.every((word) => ORDINARY_WORDS.has(word)));
}

function spellingsOfPlace(place: string): string[][] {
  const words = wordsOf(place);
  const telling = words.filter((word) => word.length >= SHORTEST_PLACE_WORD && !isNumber(word));
  const lines = place.split(/[,;^\n]/).map(wordsOf);
  return [words, ...lines, ...telling.map((word) => [word])].filter(
    (spelling) => spelling.join('').length > 2 && !(spelling.length === 1 && isOrdinary(spelling)),
  );
}

function birthDateTerm(date: string): Term {
  const [yy, mm, dd] = [date.slice(2, 4), date.slice(4, 6), date.slice(6)];
  const year = `(?:${date.slice(0, 2)})?${yy}`;
  const [month, named] = [`0?${Number(mm)}`, `(?:${MONTHS[Number(mm) - 1]}|${ROMAN_MONTHS[Number(mm) - 1]})`];
  const day = `0?${Number(dd)}(?:st|nd|rd|th|er)?(?: of)?`;
  const orders = (d: string, m: string, gap: string): string[] =>
    [
      [d, m, year],
      [m, d, year],
      [year, m, d],
    ].map((parts) => parts.join(gap));
  const forms = [...orders(dd, mm, ' ?'), ...orders(day, month, ' +'), ...orders(day, named, ' *')];
  const pattern = new RegExp(`${date}|(?<!\\d)(?:${forms.join('|')})(?!\\d)`, 'g');
  return { pattern, size: date.length, numeric: true, ordinary: false, unspaced: false };
}

export function termsOf({ names, birthDates, ids, places }: Identifiers): Term[] {
  const spellings = [
    ...names.flatMap(spellingsOfName),
    ...names.flatMap(garblings),
    ...[...ids, ...names.flatMap((name) => name.match(/\d+/g) ?? [])].flatMap(spellingsOfId),
    ...places.flatMap(spellingsOfPlace),
    ...birthDates.map((date) => [date.slice(0, 4)]),
  ];
  const distinct = new Map(spellings.map((words) => [words.join(' '), words]));
  return [...[...distinct.values()].map(termOf), ...birthDates.map(birthDateTerm)];
}
