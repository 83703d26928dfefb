import { encodeFrame } from '../../dicom/codecs.js';
import { text, type Dataset } from '../../dicom/dataset.js';
import { layoutOf } from '../../dicom/layout.js';
import { readPixels } from '../../dicom/pixels.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { Syntax } from '../../dicom/uids.js';
import { encodeCompressedFile, encodeFile } from '../../dicom/write.js';
import { put } from '../../pipeline/anonymise/ct-image.js';
import { strictAnonymiser } from '../../pipeline/anonymise/strict.js';
import { fitText } from '../../pipeline/anonymise/values.js';
import { claimsHounsfield, derivationOf, nameOfMap } from '../../pipeline/classify/classifier.js';
import { stemOf, type Sink, type Subject } from '../subject.js';
import { cutImage, markCropped } from './cropped.js';
import { derivedImages } from './derived.js';

export type Compression = 'jpeg-ls' | 'rle';

type Image = [attributes: Dataset, pixels: Int16Array | Uint16Array];

const SYNTAX_OF = { 'jpeg-ls': Syntax.JpegLsLossless, rle: Syntax.Rle } as const;
const FEWEST_DIGITS = 4;

/** The strict profile. A map also says what it is, and loses any claim to Hounsfield units that its maker gave it. */
function attributesFor(subject: Subject): (file: DicomFile) => Dataset {
  const anonymise = strictAnonymiser(subject);
  const map = nameOfMap(derivationOf(subject.stack));
  return (file) => {
    const image = anonymise(file);
    if (!map) return image;
    put(image, Tags.SeriesDescription, [fitText(`${map}: ${text(image, Tags.SeriesDescription)}`, 'LO')]);
    if (claimsHounsfield(text(image, Tags.RescaleType))) put(image, Tags.RescaleType, ['US']);
    return image;
  };
}

async function* storedImages(subject: Subject): AsyncGenerator<Image> {
  const anonymise = attributesFor(subject);
  const { stack, crop } = subject;
  for (const [index, { path }] of stack.slices.slice(...(crop?.cut.slices ?? [])).entries()) {
    const file = await readDicom(path);
    const [image, pixels] = [anonymise(file), await readPixels(file)];
    yield [image, crop ? cutImage(image, pixels, subject, crop, index) : pixels];
  }
}

async function* resampledImages(subject: Subject): AsyncGenerator<Image> {
  const { stack, scan } = subject;
  // One slice that has been through lossy compression marks the whole new series.
  const model = stack.slices.find(({ header }) => header.lossy) ?? stack.slices[0]!;
  const attributesAt = derivedImages(attributesFor(subject)(await readDicom(model.path)), subject);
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
    if (subject.crop) markCropped(image[0], subject, subject.crop, count);
    const name = `${subject.pseudonym}.${String(++count).padStart(digits, '0')}.dcm`;
    await sink.write(`${stemOf(subject)}/dicom/${name}`, await encode(image, compress));
    onSlice();
  }
}
