// What points to a person in a note, by its shape alone.
import { pairsOf } from '../../common/lists.js';
import { MONTHS } from './dates.js';
import { spansOf, type Span } from './search.js';
import { foldedWord } from './words/known.js';
import { DESCRIPTION_WORDS } from './words/vocabulary.js';

const DAY = String.raw`(?:3[01]|[12]\d|0?[1-9])`;
const YEAR = String.raw`(?:19|20)\d\d`;
const MONTH_NAME = `(?:${MONTHS.join('|')}|févr?|février|märz|août|déc|décembre)\\.?`;
const ANY_DATE = [
  String.raw`\d{1,4}[ ./_-]{1,2}\d\d?[ ./_-]{1,2}\d{1,4}`,
  String.raw`(?:\d\d?(?:st|nd|rd|th|er|\.)?(?: of)?[ /-]?)?${MONTH_NAME}[ /-]?(?:\d\d?(?:st|nd|rd|th)?,? )?\d{2,4}`,
  String.raw`(?:\d\d?[./])?\d{4,8}`,
].join('|');
const BORN = [
  String.raw`n[ée]e?|n[ée]\(e\)|(?:date de )?naiss(?:ance)?|d\.?d\.?n|d\.?n|born|d[./]?o[./]?b|[bn]\.|(?:date of )?birth(?: ?date|day)?`,
  String.raw`geb(?:oren|urtsdatum|urtstag|\.?-? ?dat(?:um)?)?|jahrgang|jg|gd|nat[ao]|(?:data di )?nascita`,
].join('|');
const GAP = '[.,:=( -]*';
const LEAD = String.raw`${GAP}(?:(?:à|a|in) [\p{L}-]+${GAP})?(?:(?:le|en|is|was|ist|est|on|the|in|am|il|nel)${GAP}){0,2}`;
const BIRTH_DATE = new RegExp(String.raw`(?:(?<!\p{L})(?:${BORN})${LEAD}|(?<!\S)[*°] ?)(?:${ANY_DATE})`, 'giu');

export const birthDatesIn = (text: string): Span[] => spansOf(text, BIRTH_DATE);

export const addressesIn = (text: string): Span[] =>
  spansOf(text, /(?:e-?mail[: ]+)?[^\s@(<[]+(?:(?: ?@ ?| ?[([]at[)\]] ?)[\p{L}\d.-]+\.\p{L}{2,}|@\p{L}{2,})/giu);

/** These are titles in any case, and the word after them is a name in any case too. */
const PLAIN_TITLE = /^(?:mme|mlle|madame|monsieur|mrs|herrn?|frau|signor(?:ina|[ae])?|sig\.[rn]a)\.?$/i;
/** These also stand for the patient at the start of a sentence: Frau lehnt ab. */
const SUBJECT = /^(?:Madame|Monsieur|Herr|Frau|Signor(?:ina|[ae])?)$/;
/** MR, MS and M. are also an examination, a disease and a muscle. */
const OTHER_TITLE = /^(?:(?:Mr|Ms|Miss|Sig|[Nn]ée|geb)\.?|(?:M|Hr|Fr)\.)$/;
/** Who operated is a fact of the case, and a British surgeon is a Mr. */
const DOCTOR = /^(?:dre?|prof|pr|pd|dott|med|by)\.?$/i;
const PARTICLE = /^(?:de|du|la|le|von|van|der|da|di)$/i;
const MOST_NAME_WORDS = 3;

/** A patient's title, with the words after it up to the first that is known or has a digit. */
export function patientNamesIn(text: string): Span[] {
  const words = spansOf(text, /(?:M|Mrs?|Mme|Hr|Fr)\.(?=\p{Lu})|[\p{L}\d][\p{L}\d'’.-]*/gu).map((span) => ({
    span,
    word: text.slice(...span),
  }));
  return words.flatMap(({ span: [start], word: title }, n): Span[] => {
    if (!(PLAIN_TITLE.test(title) || OTHER_TITLE.test(title)) || DOCTOR.test(words[n - 1]?.word ?? '')) return [];
    let [end, count] = [0, 0];
    for (let at = n + 1; at < words.length && count < MOST_NAME_WORDS; at++) {
      const { span, word } = words[at]!;
      if (text.slice(words[at - 1]!.span[1], span[0]).trim()) break;
      if (PARTICLE.test(word)) continue;
      const isDue = count === 0 && PLAIN_TITLE.test(title);
      const isKnown = DESCRIPTION_WORDS.has(foldedWord(word));
      if (/\d/.test(word) || (/^\p{Lu}/u.test(word) ? isKnown && !isDue : isKnown || !isDue || SUBJECT.test(title)))
        break;
      [end, count] = [span[1], count + 1];
    }
    return count > 0 ? [[start, end]] : [];
  });
}

const LABEL = String.raw`(?:(?<!\p{L})(?:t[ée]l(?:[ée]phone|efon[o]?)?|phone|natel|mobile|portable|handy|fax|avs|ahv|n°|no|nr)[.: ]*)*`;
/** The 2 of B2 starts no number. */
const NO_GRADE = String.raw`(?!(?<=\p{L}\d?)\d{1,2}(?!\d))`;
const NUMBERS = new RegExp(String.raw`(?<label>${LABEL})${NO_GRADE}(?<run>[+(]*\d(?:[ ._/()'’–-]{0,3}\d)*)`, 'giu');
const [LONG_NUMBER, LONG_ROW] = [5, 7];
/** 918819, also with its thousands marked. 12.345 may be a figure. */
const ONE_NUMBER = /^(?:\d+|\d{1,3}(?:['’]\d{3})+|\d{3}\.\d{3})$/;
const DATE_OR_FIGURE = new RegExp(
  String.raw`^(?:${DAY}([./-])${DAY}\1(?:${YEAR}|\d\d)|${YEAR}-\d\d-\d\d|(?:\d\d?[./-])?${YEAR}|\d{1,3}\.\d{1,2}|\d\.\d{1,6})$`,
);

/** The Italian tax code, the British insurance number, and the French one of a Corsican. */
const LETTERED_NUMBERS =
  /\b(?:[A-Z]{3} ?[A-Z]{3} ?\d\d[A-Z]\d\d ?[A-Z]\d{3} ?[A-Z]|[A-Z]{2}(?: ?\d\d){3} ?[A-D]|[12](?: ?\d\d){2} ?2[AB](?: ?\d){6,8})\b/gi;
const WHOLE_DATE = new RegExp(String.raw`^\(?(?:${DAY}\.? ${DAY}\.? ${YEAR}|${YEAR}([./])\d\d\1\d\d)$`);

/** 36/42/44/46, 1200-1500, or the angles 150/120/40. */
function areSizes(run: string): boolean {
  if (/^(?:1[0-8]|[1-9])?[05](?:\/(?:1[0-8]|[1-9])?[05]){2}$/.test(run)) return true;
  const sizes = run.split(/[ /–-]+/);
  const isPlain =
    sizes.every((size) => /^[1-9]\d$/.test(size)) ||
    (sizes.length === 2 && sizes.every((size) => /^[1-9]\d\d?0$/.test(size)));
  return isPlain && pairsOf(sizes).every(([less, more]) => Number(less) < Number(more));
}

/** The date of an operation, a span of years and a list of sizes are no telephone numbers. */
function isLongNumber(run: string, rest: string): boolean {
  if (areSizes(run) || WHOLE_DATE.test(run)) return false;
  const parts = run
    .split(/[ ()]+|(?<=\.\d{1,4})[/-](?=\d{1,2}\.)|(?<=^\d{4})[/-](?=\d{4}$)/)
    .filter((part) => /\d/.test(part));
  const others = parts.filter((part) => !DATE_OR_FIGURE.test(part.replace(/[./-]+$/, '')));
  if (others.some((part) => part.replace(/\D/g, '').length >= (ONE_NUMBER.test(part) ? LONG_NUMBER : LONG_ROW)))
    return true;
  if (/^ ?(?:mm|cm|°|%|hu)(?!\p{L})/iu.test(rest) && !/^[+0]/.test(run)) return false;
  const digits = (others.length > 1 ? parts : others).join('').replace(/\D/g, '').length;
  return digits >= LONG_ROW;
}

export const longNumbersIn = (text: string): Span[] =>
  [...text.matchAll(NUMBERS)]
    .flatMap(({ 0: whole, index, groups }): Span[] => {
      const [{ label, run }, end] = [groups as { label: string; run: string }, index + whole.length];
      const isNamedSo = /\p{L}{3}/u.test(label) && run.replace(/\D/g, '').length >= LONG_NUMBER;
      return isNamedSo || isLongNumber(run, text.slice(end)) ? [[index, end]] : [];
    })
    .concat(spansOf(text, LETTERED_NUMBERS));
