import { cleanDescription } from '../../pipeline/anonymise/clean-text.js';
import type { Identifiers } from '../../pipeline/anonymise/identifiers.js';
import { VOCABULARY } from '../../pipeline/anonymise/vocabulary.js';

const NOBODY: Identifiers = { names: [], birthDates: [], ids: [], places: [] };
const FILE_WORDS = /^(\p{L}|dcm|dicom|im[ag]?|images?|se|series|st|study|slices?|cd|mm)$/iu;
const SLICE_ENDING = /\.0\d{3}\.dcm$/;

/** Keeps only the words of radiology and small numbers, for text that may name someone whom no header names. */
export function maskWords(text: string): string {
  const isKnown = (word: string): boolean =>
    /^\d/.test(word) ? /^(\d{1,3}|0\d{3})$/.test(word) : FILE_WORDS.test(word) || VOCABULARY.has(word.toLowerCase());
  return text.replace(/[\p{L}\p{M}]+|\d+/gu, (word) => (isKnown(word) ? word : '…')).replace(/…([ _^.,-]*…)+/g, '…');
}

/** People name folders and files after patients. */
export function maskPath(path: string, identifiers = NOBODY): string {
  const mask = (name: string): string =>
    cleanDescription(name, identifiers) === name ? maskWords(name) : `…${SLICE_ENDING.exec(name)?.[0] ?? ''}`;
  return path.split(/[\\/]/).map(mask).join('/');
}
