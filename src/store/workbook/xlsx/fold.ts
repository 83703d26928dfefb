// Parsing every cell of a long sheet takes seconds, to change one row. So the cells of each row go through the parser
// folded into one CDATA section, and only rows that are looked into are unfolded. The others keep their bytes.
import type { Element } from '@xmldom/xmldom';

const MARK = 'shoulderdb-folded:';
const ROW = /(<((?:\w+:)?row)(?:\s[^<>]*[^<>/])?>)(<.*?)(<\/\2>)/gs;
const FOLDED = new RegExp(`<!\\[CDATA\\[${MARK}(.*?)]]>`, 'gs');
/** A cell that holds one plain value and nothing else, from the end of its `r` attribute. */
const PLAIN_CELL = /^([^<>]*)>(?:<v>([\w .-]+)<\/v>|<is><t>([\w .-]+)<\/t><\/is>)<\/c>/;

/** Without comments, instructions and CDATA, every `<` in a document opens a tag. */
export const folded = (xml: string): string =>
  /.<[!?]|]]>/s.test(xml) ? xml : xml.replace(ROW, `$1<![CDATA[${MARK}$3]]>$4`);

export const unfolded = (xml: string): string => xml.replace(FOLDED, '$1');

/** The XML of a row's cells, or null if the row is not folded. */
export function foldedCells(row: Element | undefined): string | null {
  const text = row?.firstChild?.nodeValue;
  return text?.startsWith(MARK) ? text.slice(MARK.length) : null;
}

/** Reads a cell such as A12 without unfolding its row. Null where that takes the parser. */
export function peek(row: Element | undefined, reference: string): { value: string; shared: boolean } | null {
  const rest = foldedCells(row)?.split(`<c r="${reference}"`)[1] ?? '';
  const [, attributes = '', value, inline] = PLAIN_CELL.exec(rest) ?? [];
  const text = value ?? inline;
  return text === undefined ? null : { value: text, shared: /\st\s*=\s*["']s["']/.test(attributes) };
}

export const mayHoldFormula = (cells: string): boolean => /[<:]f[\s/>]/.test(cells);

/** The shared strings that a row uses, without unfolding it. Null where that takes the parser, or it has a formula. */
export function peekShared(row: Element): number[] | null {
  const xml = foldedCells(row);
  if (xml === null || mayHoldFormula(xml)) return null;
  const used = Array.from(xml.matchAll(/\st\s*=\s*["']s["'](?:[^<>]*><v>(\d+)<)?/g), ([, n]) => Number(n));
  return used.includes(NaN) ? null : used;
}
