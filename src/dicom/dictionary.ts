import type { Dataset, Tag, Value } from './dataset.js';
import { standardVr } from './dcmjs.js';
import { Tags } from './tags.js';
import { NUMBER_VRS } from './vr.js';

const MAX_DS_LENGTH = 16;
const FIRST_CREATOR = 0x10;
const LAST_CREATOR = 0xff;

const known = new Map<Tag, string>();

function lookUp(tag: Tag): string {
  const element = tag & 0xffff;
  if (element === 0) return 'UL';
  if ((tag >>> 16) % 2 === 1) return element >= FIRST_CREATOR && element <= LAST_CREATOR ? 'LO' : 'UN';
  const vr = known.get(tag) ?? standardVr(tag);
  if (vr) known.set(tag, vr);
  return vr ?? 'UN';
}

/** UN for private and unknown attributes. A few attributes are SS where the pixels are signed, and US otherwise. */
export function vrOf(tag: Tag, signedPixels = false): string {
  const vr = lookUp(tag);
  if (vr !== 'US or SS') return vr;
  return signedPixels ? 'SS' : 'US';
}

/** A number as a DS value: as many digits as fit. */
export function decimalString(value: number): string {
  let written = String(value);
  for (let digits = MAX_DS_LENGTH; written.length > MAX_DS_LENGTH; digits--) {
    written = String(Number(value.toPrecision(digits)));
    if (written.length > MAX_DS_LENGTH && !/\./.test(written)) written = value.toExponential(digits - 1);
  }
  return written;
}

type Given = string | number | (string | number)[] | Dataset[];

function valueOf(vr: string, given: Given): Value {
  if (given === '') return [];
  if (vr === 'SQ') return given as Dataset[];
  const values = [given].flat() as (string | number)[];
  if (NUMBER_VRS.has(vr)) return values.map(Number);
  return values.map((value) => {
    if (typeof value === 'string') return value;
    return vr === 'DS' ? decimalString(value) : String(vr === 'IS' ? Math.round(value) : value);
  });
}

export type Attributes = { [Keyword in keyof typeof Tags]?: Given };

export function datasetOf(values: Attributes): Dataset {
  const dataset: Dataset = new Map();
  for (const [keyword, given] of Object.entries(values)) {
    if (given === undefined) continue;
    const tag = Tags[keyword as keyof typeof Tags] as Tag | undefined;
    if (tag === undefined) throw new TypeError(`${keyword} is not in Tags`);
    const vr = vrOf(tag, values.PixelRepresentation === 1 || (typeof given === 'number' && given < 0));
    dataset.set(tag, { vr, value: valueOf(vr, given) });
  }
  return dataset;
}
