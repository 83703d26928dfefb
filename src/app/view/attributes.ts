// An image's header as a list for people to read. Every value is text, so that `1.50` and a long UID stay as written.
import { formatTag, items, type Dataset, type Element } from '../../dicom/dataset.js';
import { keywordOf } from '../../dicom/dcmjs.js';
import { readDicom } from '../../dicom/read.js';
import type { Attribute, Attributes } from './types.js';

/** An enhanced image repeats its functional groups for each of its frames. */
const MAX_ROWS = 3000;
const MAX_CHARACTERS = 2000;

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;

/** A private value in an implicit syntax has no known VR, and is often plain text. */
function bytesAsText(vr: string, bytes: Uint8Array): string {
  const text = vr === 'UN' ? Buffer.from(bytes).toString('latin1').replace(/\0$/, '') : '';
  return /^[ -~]{2,}$/.test(text) ? text.trim() : counted(bytes.length, 'byte');
}

function textOf({ vr, value }: Element): string {
  if (!Array.isArray(value)) return bytesAsText(vr, value);
  if (vr === 'SQ') return counted(value.length, 'item');
  return (vr === 'AT' ? (value as number[]).map(formatTag) : (value as (string | number)[])).join('\\');
}

function* rowsOf(dataset: Dataset, depth: number): Generator<Attribute> {
  for (const [number, element] of [...dataset].sort(([a], [b]) => a - b)) {
    const [tag, keyword, text] = [formatTag(number), keywordOf(number), textOf(element)];
    const value = text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
    yield { tag, name: keyword === tag ? '' : keyword, vr: element.vr, value, depth };
    for (const [index, item] of items(dataset, number).entries()) {
      yield { tag: '', name: `Item ${index + 1}`, vr: '', value: '', depth: depth + 1 };
      yield* rowsOf(item, depth + 1);
    }
  }
}

/** The meta group comes last, since it tells of the file and not of the scan. */
export async function readAttributes(path: string): Promise<Omit<Attributes, 'index'>> {
  const { meta, dataset } = await readDicom(path);
  const rows = [...rowsOf(dataset, 0), ...rowsOf(meta, 0)];
  return { attributes: rows.slice(0, MAX_ROWS), leftOut: Math.max(0, rows.length - MAX_ROWS) };
}
