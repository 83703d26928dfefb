import { encodeFrame } from '../../dicom/codecs.js';
import type { Dataset } from '../../dicom/dataset.js';
import { layoutOf } from '../../dicom/layout.js';
import { readPixels } from '../../dicom/pixels.js';
import { readDicom } from '../../dicom/read.js';
import { Syntax } from '../../dicom/uids.js';
import { encodeCompressedFile, encodeFile } from '../../dicom/write.js';
import { strictAnonymiser } from '../../pipeline/anonymise/strict.js';
import { stemOf, type Sink, type Subject } from '../subject.js';
import { derivedImages } from './derived.js';

export type Compression = 'jpeg-ls' | 'rle';

type Image = [attributes: Dataset, pixels: Int16Array | Uint16Array];

const SYNTAX_OF = { 'jpeg-ls': Syntax.JpegLsLossless, rle: Syntax.Rle } as const;
const FEWEST_DIGITS = 4;

async function* storedImages(subject: Subject): AsyncGenerator<Image> {
  const anonymise = strictAnonymiser(subject);
  for (const { path } of subject.stack.slices) {
    const file = await readDicom(path);
    yield [anonymise(file), await readPixels(file)];
  }
}

async function* resampledImages(subject: Subject): AsyncGenerator<Image> {
  const { stack, scan } = subject;
  // One slice that has been through lossy compression marks the whole new series.
  const model = stack.slices.find(({ header }) => header.lossy) ?? stack.slices[0]!;
  const attributesAt = derivedImages(strictAnonymiser(subject)(await readDicom(model.path)), subject);
  for (const index of scan.planes.keys()) yield [attributesAt(index), await scan.read(index)];
}

async function encode([attributes, pixels]: Image, compress: Compression | undefined): Promise<Buffer[]> {
  if (!compress) return encodeFile(attributes, pixels);
  const syntax = SYNTAX_OF[compress];
  return encodeCompressedFile(attributes, await encodeFrame(pixels, syntax, layoutOf(attributes)), syntax);
}

/** One file for each slice, in slice order, under the strict profile. */
export async function writeDicom(
  subject: Subject,
  sink: Sink,
  { compress, onSlice }: { compress?: Compression; onSlice: () => void },
): Promise<void> {
  const digits = Math.max(FEWEST_DIGITS, String(subject.scan.planes.length).length);
  let count = 0;
  for await (const image of subject.isResampled ? resampledImages(subject) : storedImages(subject)) {
    const name = `${subject.pseudonym}.${String(++count).padStart(digits, '0')}.dcm`;
    await sink.write(`${stemOf(subject)}/dicom/${name}`, await encode(image, compress));
    onSlice();
  }
}
