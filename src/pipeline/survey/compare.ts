// Whether two copies of an image are the same. A UID alone never says so.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { DicomError } from '../../dicom/error.js';
import { distance } from '../../dicom/geometry.js';
import { type Plane } from '../../dicom/geometry.js';
import type { Header } from '../../dicom/header.js';
import { readPixels } from '../../dicom/pixels.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { PIXEL_SPACING_MM } from '../../imaging/stacks/tolerances.js';
import { plainWords } from '../../scase/cells.js';
import { initialsOf } from '../../scase/initials.js';
import { mismatches } from '../../scase/matching/identity.js';
import { isOneSide, overlaps } from '../../scase/matching/sides.js';
import type { Sides } from '../../scase/types.js';
import { scanFactsOf } from '../../store/index/scan-facts.js';
import { readSide } from '../classify/header/side.js';
import { spooledOf, type FiledStack, type SourceSlice } from './sources.js';

const UNMOVED_MM = 0.01;
const SAME_DIRECTION = 0.001;

/** An image's place in its series, which stays when an archive gives it another SOP Instance UID. */
export function placeOf({ header, filedUid }: SourceSlice): string {
  const { plane, rows, columns, acquisitionNumber, acquisitionTime, sliceThickness, kernel } = header;
  if (!plane) return filedUid;
  const numbers = [...plane.position, ...plane.rowDirection, ...plane.columnDirection, ...plane.spacing];
  const rounded = numbers.map((value) => Math.round(value / UNMOVED_MM));
  return [...rounded, rows, columns, acquisitionNumber, acquisitionTime, sliceThickness, ...kernel].join();
}

async function datasetDigest(file: DicomFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file.path, { start: file.datasetOffset })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Null where they cannot be decoded. */
export async function pixelsOf(file: DicomFile): Promise<Buffer | null> {
  try {
    const pixels = await readPixels(file);
    return Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  } catch (error) {
    if (error instanceof DicomError) return null;
    throw error;
  }
}

const isTurnedAlike = (a: Plane, b: Plane): boolean =>
  Math.max(distance(a.rowDirection, b.rowDirection), distance(a.columnDirection, b.columnDirection)) <= SAME_DIRECTION;

async function contentDifference(newer: SourceSlice, older: SourceSlice): Promise<string | null> {
  const [first, second] = [await readDicom(newer.path), await readDicom(older.path)];
  const [one, other] = [newer.header, older.header];
  if (one.plane && other.plane && one.frames === 1 && other.frames === 1) {
    if (distance(one.plane.position, other.plane.position) > UNMOVED_MM) return 'position';
    if (!isTurnedAlike(one.plane, other.plane)) return 'orientation';
    if (!one.plane.spacing.every((mm, axis) => Math.abs(mm - other.plane!.spacing[axis]!) <= PIXEL_SPACING_MM))
      return 'pixel spacing';
    const [pixels, earlier] = [await pixelsOf(first), await pixelsOf(second)];
    // A sound copy takes the place of one that cannot be decoded. Only its UID can show that it is one.
    if (pixels && !earlier && newer.filedUid === older.filedUid) return null;
    const isScaledAlike = one.rescaleSlope === other.rescaleSlope && one.rescaleIntercept === other.rescaleIntercept;
    if (pixels && earlier) return isScaledAlike && pixels.equals(earlier) ? null : 'pixels';
  }
  return (await datasetDigest(first)) === (await datasetDigest(second)) ? null : 'pixels';
}

function namesOtherSide(header: Header, earlier: Sides | null, shown: Sides | null): boolean {
  const side = readSide(header).value;
  if (side === null || side === earlier) return false;
  return earlier !== null || (isOneSide(shown) && !overlaps(side, shown));
}

/** Whose a series is, and what goes into its names and label. */
type FiledUnder = Pick<FiledStack, 'patient' | 'initials' | 'scan'>;

const filedUnder = (header: Header): FiledUnder => ({
  patient: { ...header.patient, ipp: header.patient.id },
  initials: header.patient.name && initialsOf(header.patient.name),
  scan: scanFactsOf(header, null),
});

/** A value that either lacks is no difference. */
function filingDifferences(now: FiledUnder, then: FiledUnder): string[] {
  const pairs = {
    'patient name': [now.initials, then.initials],
    'study date': [now.scan.studyDate, then.scan.studyDate],
    kernel: [plainWords(now.scan.kernel), plainWords(then.scan.kernel)],
  };
  return [
    ...mismatches(now.patient, then.patient),
    ...Object.entries(pairs).flatMap(([what, [one, other]]) => (one && other && one !== other ? what : [])),
  ];
}

/** What sets a slice's header apart from a filed stack. The index speaks for that, unless one of its slices is given. */
export function unlikeFiled({ header, renamedSince }: SourceSlice, filed: FiledStack, sound?: SourceSlice): string[] {
  const scan = sound ? scanFactsOf(sound.header, null) : filed.scan;
  const side = filed.namedSide ?? (sound ? readSide(sound.header).value : null);
  return [
    ...new Set([
      ...filingDifferences(filedUnder(header), { ...filed, scan }),
      ...(renamedSince?.includes(filed) ? ['patient name'] : []),
      ...(namesOtherSide(header, side, filed.shoulders) ? ['side'] : []),
    ]),
  ];
}

/**
 * In words, what sets a copy apart from an older one. Headers are compared only where one of the two is filed, or is held
 * as a version. Otherwise the newer copy simply stays, since a series is often sent again after its header was
 * corrected.
 */
export async function differencesOf(newer: SourceSlice, older: SourceSlice): Promise<string[]> {
  const content = await contentDifference(newer, older);
  const differences = content ? [content] : [];
  if (older.filedIn) return [...differences, ...unlikeFiled(newer, older.filedIn, older)];
  if (!spooledOf(older).isRival && !spooledOf(newer).isRival) return differences;
  return [
    ...differences,
    ...filingDifferences(filedUnder(newer.header), filedUnder(older.header)),
    ...(namesOtherSide(newer.header, readSide(older.header).value, null) ? ['side'] : []),
  ];
}

/** Whether these differences lie in the header alone. */
export const areOfHeader = (differences: string[]): boolean =>
  !differences.some((what) => ['position', 'orientation', 'pixel spacing', 'pixels'].includes(what));
