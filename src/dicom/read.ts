import { endsFrame } from './codestream.js';
import { Cursor, cutOff, type Walk } from './cursor.js';
import { text, type Dataset } from './dataset.js';
import { DicomError, NotDicomError } from './error.js';
import { checkPixelData } from './layout.js';
import { openDeflated, openFile, type Source } from './source.js';
import { Tags } from './tags.js';
import { Syntax } from './uids.js';
import { explicitVrAt, LONG_HEAD, MAGIC, META_GROUP, PREAMBLE_LENGTH, SHORT_HEAD } from './vr.js';
import { Walker, type PixelData } from './walker.js';

/** Room for the first element of a bare dataset: a group length, character set, image type, date or UID. */
const MAX_FIRST_LENGTH = 256;
const FRAME_TAIL_BYTES = 4096;
const PLAIN_SYNTAXES: string[] = ['', Syntax.ImplicitLittle, Syntax.ExplicitLittle, Syntax.ExplicitBig];

export interface DicomFile {
  path: string;
  meta: Dataset;
  /** Without the pixel data, and without any other value above MAX_VALUE_BYTES. */
  dataset: Dataset;
  /** As the dataset is written, where that differs from what the meta group declares. */
  transferSyntax: string;
  datasetOffset: number;
  pixelData: PixelData | null;
  /** Where each record begins, in a DICOMDIR. */
  recordOffsets?: number[];
}

/** Every object has a SOP class, so its first tag is that one at the latest. */
function startsDataset(bytes: Buffer, bigEndian: boolean): boolean {
  if (bytes.length < SHORT_HEAD) return false;
  const tag = bigEndian ? bytes.readUInt32BE(0) : bytes.readUInt16LE(0) * 0x10000 + bytes.readUInt16LE(2);
  const group = tag >>> 16;
  if (tag > Tags.SOPClassUID || (group !== META_GROUP && group !== Tags.SOPClassUID >>> 16)) return false;
  return explicitVrAt(bytes, 0) !== undefined || (!bigEndian && bytes.readUInt32LE(4) <= MAX_FIRST_LENGTH);
}

/** Moves to the first element. */
function* passPreamble(cursor: Cursor): Walk<void> {
  yield PREAMBLE_LENGTH + MAGIC.length;
  const { window } = cursor;
  const magicAt = [PREAMBLE_LENGTH, 0].find((at) => window.toString('latin1', at, at + MAGIC.length) === MAGIC);
  if (magicAt !== undefined) cursor.position = magicAt + MAGIC.length;
  const first = window.subarray(cursor.position);
  if (magicAt !== PREAMBLE_LENGTH && !startsDataset(first, false) && !startsDataset(first, true)) {
    throw new NotDicomError('The content is not DICOM');
  }
}

/** The first group is a low number, so its bytes show the order even where the declaration is wrong or missing. */
function* isBigEndian(cursor: Cursor, declared: string): Walk<boolean> {
  if (cursor.available < LONG_HEAD) yield LONG_HEAD;
  const [first = 0, second = 0] = cursor.window.subarray(cursor.at, cursor.at + 2);
  return first === second ? declared === Syntax.ExplicitBig : first === 0;
}

type Body = Pick<DicomFile, 'dataset' | 'transferSyntax' | 'pixelData' | 'recordOffsets'>;

function* body(cursor: Cursor, declared: string): Walk<Body> {
  const walker = new Walker(cursor);
  const plain = PLAIN_SYNTAXES.includes(declared);
  const bigEndian = plain && (yield* isBigEndian(cursor, declared));
  const dataset = yield* walker.dataset(bigEndian);
  const littleEndian = walker.explicit ? Syntax.ExplicitLittle : Syntax.ImplicitLittle;
  const written = bigEndian ? Syntax.ExplicitBig : littleEndian;
  const { pixelData, recordOffsets } = walker;
  return { dataset, transferSyntax: plain ? written : declared, pixelData, recordOffsets };
}

async function deflatedBody(path: string, offset: number): Promise<Body> {
  const source = openDeflated(path, offset);
  try {
    const cursor = new Cursor();
    return await cursor.run(body(cursor, Syntax.Deflated), source);
  } finally {
    source.close();
  }
}

/** Without a delimiter, only the frame itself shows that no fragment is missing. RLE has one fragment for each frame. */
async function checkLastFragment(source: Source, { pixelData, transferSyntax }: Body): Promise<void> {
  const last = pixelData?.fragments?.at(-1);
  if (!last || !pixelData?.isUnclosed || transferSyntax === Syntax.Rle) return;
  const length = Math.min(last.length, FRAME_TAIL_BYTES);
  if (!endsFrame(await source.read(last.offset + last.length - length, length))) throw cutOff(Tags.PixelData);
}

/** Reads the header, and checks the structure to the end of the file without reading bulk values. */
export async function readDicom(path: string): Promise<DicomFile> {
  const source = openFile(path);
  try {
    const cursor = new Cursor();
    await cursor.run(passPreamble(cursor), source);
    const meta = await cursor.run(new Walker(cursor).meta(), source);
    const datasetOffset = cursor.position;
    const declared = text(meta, Tags.TransferSyntaxUID);
    const read = await (declared === Syntax.Deflated
      ? deflatedBody(path, datasetOffset)
      : cursor.run(body(cursor, declared), source));
    if (read.dataset.size === 0) throw new DicomError('The file is cut off: it ends before its dataset');
    checkPixelData(read.dataset, read.pixelData, read.transferSyntax);
    await checkLastFragment(source, read);
    return { path, meta, datasetOffset, ...read };
  } finally {
    source.close();
  }
}

/** A dataset in memory, such as a query's identifier. Not for deflated ones. */
export function decodeDataset(bytes: Uint8Array, transferSyntax: string): Dataset {
  if (transferSyntax === Syntax.Deflated) throw new DicomError('A deflated dataset can only be read from a file');
  const cursor = new Cursor(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  return cursor.runInMemory(new Walker(cursor).dataset(transferSyntax === Syntax.ExplicitBig));
}
