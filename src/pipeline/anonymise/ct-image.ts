import { number, numbers, text, texts, type Dataset, type Tag } from '../../dicom/dataset.js';
import { vrOf } from '../../dicom/dictionary.js';
import { paddingAt } from '../../dicom/padding.js';
import type { DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { SopClass, SYNTAXES } from '../../dicom/uids.js';

export const WINDOW_EXPLANATION = 0x00281055;
const VOI_LUT_FUNCTION = 0x00281056;
const ANATOMIC_REGION = 0x00082218;
const BITS_ALLOCATED = 16;
/** The CT Image module allows no fewer. Narrower values fit unchanged. */
const FEWEST_BITS_STORED = 12;

const PAIRED_PARTS = /^(SHOULDER|SCAPULA|CLAVICLE|HUMERUS|ARM|ELBOW|WRIST|HAND|EXTREMITY|HIP|KNEE|LEG|ANKLE|FOOT)$/;

const LOSSY_METHODS: [RegExp, string][] = [
  [/\.4\.5\d$/, 'ISO_10918_1'],
  [/\.4\.81$/, 'ISO_14495_1'],
  [/\.4\.9[13]$/, 'ISO_15444_1'],
  [/\.4\.203$/, 'ISO_15444_15'],
];

export function put(dataset: Dataset, tag: Tag, value: string[] | number[]): void {
  dataset.set(tag, { vr: vrOf(tag), value });
}

/** Describes the pixels as readPixels gives them, not as they arrived. */
function describePixels(image: Dataset, source: Dataset): void {
  const signed = number(source, Tags.PixelRepresentation) === 1;
  const stated = number(source, Tags.BitsStored) || BITS_ALLOCATED;
  const bitsStored = Math.min(Math.max(stated, FEWEST_BITS_STORED), BITS_ALLOCATED);
  const inverted = text(source, Tags.PhotometricInterpretation) === 'MONOCHROME1';
  put(image, Tags.SamplesPerPixel, [1]);
  put(image, Tags.PhotometricInterpretation, [inverted ? 'MONOCHROME1' : 'MONOCHROME2']);
  put(image, Tags.Rows, numbers(source, Tags.Rows).slice(0, 1));
  put(image, Tags.Columns, numbers(source, Tags.Columns).slice(0, 1));
  put(image, Tags.BitsAllocated, [BITS_ALLOCATED]);
  put(image, Tags.BitsStored, [bitsStored]);
  put(image, Tags.HighBit, [bitsStored - 1]);
  put(image, Tags.PixelRepresentation, [signed ? 1 : 0]);
  for (const tag of [Tags.PixelPaddingValue, Tags.PixelPaddingRangeLimit]) {
    const padding = paddingAt(source, tag, signed);
    if (padding === null) break;
    image.set(tag, { vr: signed ? 'SS' : 'US', value: [padding] });
  }
  if (!text(image, Tags.RescaleIntercept)) put(image, Tags.RescaleIntercept, ['0']);
  if (!text(image, Tags.RescaleSlope)) put(image, Tags.RescaleSlope, ['1']);
}

/** Once the pixels are decoded, these attributes are the only trace of a lossy syntax. */
function recordLoss(image: Dataset, transferSyntax: string): void {
  if (SYNTAXES.some(({ uid, lossy }) => lossy && uid === transferSyntax)) {
    put(image, Tags.LossyImageCompression, ['01']);
    const method = LOSSY_METHODS.find(([syntax]) => syntax.test(transferSyntax))?.[1];
    const methods = texts(image, Tags.LossyImageCompressionMethod);
    if (method && !methods.includes(method)) put(image, Tags.LossyImageCompressionMethod, [...methods, method]);
  }
}

function completeImageType(image: Dataset): void {
  const [origin, role, flavour, ...rest] = texts(image, Tags.ImageType);
  put(image, Tags.ImageType, [
    origin === 'ORIGINAL' ? origin : 'DERIVED',
    role === 'PRIMARY' ? role : 'SECONDARY',
    flavour || 'AXIAL', // in a CT image this means any cross-section
    ...rest,
  ]);
}

/** Laterality must be there, if only empty, unless ImageLaterality is or the body part is known not to be paired. */
function completeLaterality(image: Dataset, source: Dataset): void {
  if (image.has(Tags.Laterality) || image.has(Tags.ImageLaterality)) return;
  const named = image.has(Tags.BodyPartExamined) || image.has(ANATOMIC_REGION);
  const stated = source.has(Tags.Laterality) || source.has(Tags.ImageLaterality);
  if (!named || stated || PAIRED_PARTS.test(text(image, Tags.BodyPartExamined))) put(image, Tags.Laterality, []);
}

function dropHalfPairs(image: Dataset): void {
  const count = (tag: Tag): number => image.get(tag)?.value.length ?? 0;
  const drop = (...tags: Tag[]): void => tags.forEach((tag) => image.delete(tag));
  if (count(Tags.WindowCenter) === 0 || count(Tags.WindowCenter) !== count(Tags.WindowWidth)) {
    drop(Tags.WindowCenter, Tags.WindowWidth, WINDOW_EXPLANATION, VOI_LUT_FUNCTION);
  }
  if (count(Tags.WaterEquivalentDiameter) !== count(Tags.WaterEquivalentDiameterCalculationMethodCodeSequence))
    drop(Tags.WaterEquivalentDiameter, Tags.WaterEquivalentDiameterCalculationMethodCodeSequence);
}

/** Adds to the kept attributes what makes them a valid, uncompressed CT Image. It copies no text from the source. */
export function completeCtImage(image: Dataset, file: DicomFile): void {
  put(image, Tags.SOPClassUID, [SopClass.CtImage]);
  put(image, Tags.Modality, ['CT']);
  for (const tag of [Tags.AccessionNumber, Tags.ReferringPhysicianName, Tags.PatientBirthDate, Tags.StudyID]) {
    put(image, tag, []);
  }
  describePixels(image, file.dataset);
  recordLoss(image, file.transferSyntax);
  completeImageType(image);
  completeLaterality(image, file.dataset);
  dropHalfPairs(image);
}
