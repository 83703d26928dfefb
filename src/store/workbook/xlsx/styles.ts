import type { Package } from './package.js';
import { add, child, children, ensure, type Element } from './xml.js';

/** `digits` keeps a long number from showing as 1E+12. `quoted` keeps text from becoming a formula when it is edited. */
export type Look = 'date' | 'digits' | 'quoted';

const DATE_CODE = 'yyyy\\-mm\\-dd';
const BUILT_IN_DATES = ['14', '15', '22'];
const FIRST_CUSTOM_FORMAT = 164;

function dateFormatOf(book: Package, part: string, current: string): string {
  const formats = children(child(book.read(part), 'numFmts'));
  const codeOf = (format: Element): string => format.getAttribute('formatCode') ?? '';
  const idOf = (format: Element): string => format.getAttribute('numFmtId') ?? '0';
  const isDate = (format: Element): boolean => /d.*y|y.*d/i.test(codeOf(format).replace(/"[^"]*"|\[[^\]]*]/g, ''));
  if (BUILT_IN_DATES.includes(current) || formats.some((one) => idOf(one) === current && isDate(one))) return current;
  const ours = formats.find((format) => codeOf(format) === DATE_CODE);
  if (ours) return idOf(ours);
  // Conditional formats number their own formats from the same range.
  const taken = Array.from(book.read(part).getElementsByTagNameNS('*', 'numFmt'), (one) => Number(idOf(one)) + 1);
  const numFmtId = String(Math.max(FIRST_CUSTOM_FORMAT, ...taken));
  const list = ensure(book.edit(part), 'numFmts', []);
  add(list, 'numFmt', { numFmtId, formatCode: DATE_CODE });
  list.setAttribute('count', String(formats.length + 1));
  return numFmtId;
}

function describe(style: Element): string {
  const attributes = Array.from(style.attributes, ({ name, value }) => `${name}=${value}`);
  const telling = attributes.filter((text) => !/^apply|=(0|false)$/.test(text)).sort();
  return [style.localName, ...telling, ...children(style).map(describe)].join();
}

/** The number of a style like `base` but for its look, added if need be. Null if the workbook has no styles. */
export function styleWith(book: Package, base: string, look: Look): string | null {
  const part = book.partOf('styles');
  const list = part ? child(book.read(part), 'cellXfs') : undefined;
  const styles = children(list);
  const wanted = styles[Number(base)]?.cloneNode(true) as Element | undefined;
  if (!part || !list || !wanted) return null;
  if (look === 'quoted') wanted.setAttribute('quotePrefix', '1');
  else {
    const current = wanted.getAttribute('numFmtId') ?? '0';
    wanted.setAttribute('numFmtId', look === 'date' ? dateFormatOf(book, part, current) : '1');
    wanted.setAttribute('applyNumberFormat', '1');
  }
  const known = styles.map(describe).indexOf(describe(wanted));
  if (known >= 0) return String(known);
  book.edit(part);
  list.appendChild(wanted);
  list.setAttribute('count', String(styles.length + 1));
  return String(styles.length);
}
