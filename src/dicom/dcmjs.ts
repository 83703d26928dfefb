import { createRequire } from 'node:module';
import { formatTag, type Tag } from './dataset.js';

type Dictionary = Record<string, { vr?: string; name?: string } | undefined>;

/** dcmjs keeps DCMTK's codes for attributes whose VR depends on the context. */
const PLAIN_VRS: Record<string, string> = { up: 'UL', ox: 'OW', lt: 'OW', na: 'UN', xs: 'US or SS' };
const REPEATING_GROUP = /^\((50|60|7F)[0-9A-F]{2}/;

let dictionary: Dictionary | undefined;

/** Only the dictionary is loaded, on first use: the whole library is slow to start, and it logs element values. */
function entryOf(tag: Tag): Dictionary[string] {
  dictionary ??= (createRequire(import.meta.url)('dcmjs/dictionary') as { dictionary: Dictionary }).dictionary;
  const key = formatTag(tag);
  return dictionary[key] ?? dictionary[key.replace(REPEATING_GROUP, (_, high: string) => `(${high}00-${high}FF`)];
}

/** The VR of a standard attribute, or 'US or SS' where it follows the sign of the pixels. */
export function standardVr(tag: Tag): string | undefined {
  const vr = entryOf(tag)?.vr;
  return vr && (PLAIN_VRS[vr] ?? vr);
}

/** The standard's keyword, or else the tag in figures. */
export const keywordOf = (tag: Tag): string => entryOf(tag)?.name?.replace(/^RETIRED_/, '') ?? formatTag(tag);
