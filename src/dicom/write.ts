import { LATIN_1, UTF_8 } from './charset.js';
import { elementsOf, formatTag, text, texts, type Dataset, type Element, type Tag } from './dataset.js';
import { DicomError } from './error.js';
import { Tags } from './tags.js';
import { IMPLEMENTATION, Syntax } from './uids.js';
import {
  ITEM,
  LONG_HEAD,
  LONG_VRS,
  MAGIC,
  META_GROUP,
  NUMBER_VRS,
  PREAMBLE_LENGTH,
  SEQUENCE_END,
  SHORT_HEAD,
  TEXT_VRS,
  UNDEFINED_LENGTH,
} from './vr.js';

const MAX_SHORT_LENGTH = 0xfffe;
const META_VERSION = Uint8Array.of(0, 1);
const BEYOND_ASCII = /[\u0080-\uffff]/;
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;

interface Format {
  explicit: boolean;
  encoding: 'latin1' | 'utf8';
}

function encodeHead(tag: Tag, vr: string | null, length: number): Buffer {
  const written = vr && !LONG_VRS.has(vr) && length > MAX_SHORT_LENGTH ? 'UN' : vr;
  const long = written !== null && LONG_VRS.has(written);
  const head = Buffer.allocUnsafe(long ? LONG_HEAD : SHORT_HEAD).fill(0);
  head.writeUInt16LE(tag >>> 16, 0);
  head.writeUInt16LE(tag & 0xffff, 2);
  if (written) head.write(written, 4, 'latin1');
  if (written && !long) head.writeUInt16LE(length, 6);
  else head.writeUInt32LE(length, head.length - 4);
  return head;
}

function encodeValue(tag: Tag, { vr, value }: Element, format: Format): Uint8Array {
  if (!Array.isArray(value)) return value;
  if (vr === 'SQ') {
    const encoded = (value as Dataset[]).map((item) => encodeElements(item, format));
    return Buffer.concat(encoded.flatMap((item) => [encodeHead(ITEM, null, item.length), item]));
  }
  const numeric = NUMBER_VRS.get(vr);
  if (!numeric) return Buffer.from((value as string[]).join('\\'), format.encoding);
  const bytes = Buffer.allocUnsafe(value.length * numeric.size);
  try {
    (value as number[]).forEach((number, index) => numeric.write(bytes, number, index * numeric.size));
  } catch {
    // Node's own message would quote the value.
    throw new DicomError(`The value of ${formatTag(tag)} does not fit ${vr}`);
  }
  return bytes;
}

/** Retired, and wrong after any change. */
const isStaleGroupLength = (tag: Tag): boolean => (tag & 0xffff) === 0 && tag >>> 16 > META_GROUP;

function encodeElements(dataset: Dataset, format: Format): Buffer {
  const parts: Uint8Array[] = [];
  for (const tag of Uint32Array.from(dataset.keys()).sort()) {
    if (isStaleGroupLength(tag)) continue;
    let element = dataset.get(tag)!;
    if (tag === Tags.SpecificCharacterSet && format.encoding === 'utf8') element = { vr: 'CS', value: [UTF_8] };
    const value = encodeValue(tag, element, format);
    const odd = value.length % 2;
    parts.push(encodeHead(tag, format.explicit ? element.vr : null, value.length + odd), value);
    if (odd) parts.push(Buffer.from(TEXT_VRS.has(element.vr) && element.vr !== 'UI' ? ' ' : '\0'));
  }
  return Buffer.concat(parts);
}

function needsUtf8(dataset: Dataset): boolean {
  const declared = texts(dataset, Tags.SpecificCharacterSet).join('\\');
  if (declared === UTF_8) return true;
  const beyond = declared === LATIN_1 ? BEYOND_LATIN_1 : BEYOND_ASCII;
  for (const [tag, { value }] of elementsOf(dataset)) {
    if (!Array.isArray(value)) continue;
    if (tag === Tags.SpecificCharacterSet && (value as string[]).join('\\') !== declared) return true;
    if (value.some((one) => typeof one === 'string' && beyond.test(one))) return true;
  }
  return false;
}

/** Where the dataset's own character set cannot hold its text, UTF-8 is written and declared, so nothing is lost. */
export function encodeDataset(dataset: Dataset, transferSyntax: string = Syntax.ExplicitLittle): Buffer {
  const explicit = transferSyntax === Syntax.ExplicitLittle;
  if (!explicit && transferSyntax !== Syntax.ImplicitLittle) {
    throw new DicomError('A dataset can only be written in explicit or implicit VR little endian');
  }
  if (!needsUtf8(dataset)) return encodeElements(dataset, { explicit, encoding: 'latin1' });
  const declaring = new Map(dataset).set(Tags.SpecificCharacterSet, { vr: 'CS', value: [UTF_8] });
  return encodeElements(declaring, { explicit, encoding: 'utf8' });
}

export interface FileMeta {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
  privateInformation?: Buffer;
}

/** The preamble, the magic word and group 2. */
export function encodeFileMeta({ sopClassUid, sopInstanceUid, transferSyntax, privateInformation }: FileMeta): Buffer {
  const uid = (value: string): Element => ({ vr: 'UI', value: [value] });
  const meta: Dataset = new Map([
    [Tags.FileMetaInformationVersion, { vr: 'OB', value: META_VERSION }],
    [Tags.MediaStorageSOPClassUID, uid(sopClassUid)],
    [Tags.MediaStorageSOPInstanceUID, uid(sopInstanceUid)],
    [Tags.TransferSyntaxUID, uid(transferSyntax)],
    [Tags.ImplementationClassUID, uid(IMPLEMENTATION.classUid)],
    [Tags.ImplementationVersionName, { vr: 'SH', value: [IMPLEMENTATION.versionName] }],
  ]);
  if (privateInformation) {
    meta.set(Tags.PrivateInformationCreatorUID, uid(IMPLEMENTATION.classUid));
    meta.set(Tags.PrivateInformation, { vr: 'OB', value: privateInformation });
  }
  const format: Format = { explicit: true, encoding: 'latin1' };
  const group = encodeElements(meta, format);
  const length: Dataset = new Map([[Tags.FileMetaInformationGroupLength, { vr: 'UL', value: [group.length] }]]);
  return Buffer.concat([Buffer.alloc(PREAMBLE_LENGTH), Buffer.from(MAGIC), encodeElements(length, format), group]);
}

/** The file up to the tag `end`. */
function encodeStart(dataset: Dataset, transferSyntax: string, end: number): Buffer[] {
  const meta = encodeFileMeta({
    sopClassUid: text(dataset, Tags.SOPClassUID),
    sopInstanceUid: text(dataset, Tags.SOPInstanceUID),
    transferSyntax,
  });
  return [meta, encodeDataset(new Map([...dataset].filter(([tag]) => tag >>> 16 > META_GROUP && tag < end)))];
}

/** A Part 10 file in explicit VR little endian, in pieces for writev. The last piece shares the pixels' memory. */
export function encodeFile(dataset: Dataset, pixels?: Int16Array | Uint16Array): Buffer[] {
  // What follows the pixel data (signatures, padding) describes the old bytes, and would now be out of order.
  const start = encodeStart(dataset, Syntax.ExplicitLittle, pixels ? Tags.PixelData : Infinity);
  if (!pixels) return start;
  const bytes = Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  return [...start, encodeHead(Tags.PixelData, 'OW', bytes.length), bytes];
}

/** A Part 10 file of one compressed frame, in one fragment after an empty offset table. */
export function encodeCompressedFile(dataset: Dataset, frame: Uint8Array, transferSyntax: string): Buffer[] {
  const fragment = Buffer.concat([frame, Buffer.alloc(frame.length % 2)]);
  return [
    ...encodeStart(dataset, transferSyntax, Tags.PixelData),
    encodeHead(Tags.PixelData, 'OB', UNDEFINED_LENGTH),
    encodeHead(ITEM, null, 0),
    encodeHead(ITEM, null, fragment.length),
    fragment,
    encodeHead(SEQUENCE_END, null, 0),
  ];
}
