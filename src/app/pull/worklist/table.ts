import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../common/decode-text.js';
import { isZip } from '../../../store/workbook/read.js';
import { ListFault, type Table } from './row.js';
import { checkLength, textTable } from './text-table.js';

const OTHER_KINDS: [kind: string, start: RegExp][] = [
  ['a PDF', /^%PDF/],
  ['rich text', /^\{\\rtf/],
  ['a web page or XML', /^\s*<[?!a-z]/i],
];

/** The rows of a file, whose kind is known by its content and not by its name. */
export async function tableOf(bytes: Buffer, sheet: string | undefined): Promise<Table> {
  if (bytes.subarray(0, 4).toString('hex') === 'd0cf11e0')
    throw new ListFault('cannot be read: it is an old .xls or has a password. Save it as .xlsx or CSV.');
  if (isZip(bytes)) return (await import('./xlsx/workbook.js')).workbookTable(bytes, sheet);
  if (sheet !== undefined) throw new ListFault('is not an xlsx workbook, so it has no sheets. Leave out --sheet.');
  // Windows-1252 is slow to decode, and its rows can be counted as they are. Zero bytes mean UTF-16.
  if (!isUtf8(bytes) && !bytes.includes(0)) checkLength(bytes.toString('latin1').replace(/\r(?!\n)/g, '\n'));
  const text = decodeText(bytes);
  const [kind] = OTHER_KINDS.find(([, start]) => start.test(text)) ?? [];
  if (kind) throw new ListFault(`cannot be read: it is ${kind}. Save it as .xlsx or CSV.`);
  return textTable(text);
}
