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

const SAME_POSITION_MM = 0.01;
const SAME_DIRECTION = 0.001;

/** An image's place in its series, which stays when an archive gives it another SOP Instance UID. */
export function placeOf({ header, filedUid }: SourceSlice): string {
  const { plane, rows, columns, acquisitionNumber, acquisitionTime, sliceThickness, kernel } = header;
  if (!plane) return filedUid;
  const numbers = [...plane.position, ...plane.rowDirection, ...plane.columnDirection, ...plane.spacing];
  const rounded = numbers.map((value) => Math.round(value / SAME_POSITION_MM));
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
    if (distance(one.plane.position, other.plane.position) > SAME_POSITION_MM) return 'position';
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

function namesOtherSide({ header }: SourceSlice, filed: SourceSlice, shown: Sides | null): boolean {
  const [side, earlier] = [readSide(header).value, readSide(filed.header).value];
  if (side === null || side === earlier) return false;
  return earlier !== null || (isOneSide(shown) && !overlaps(side, shown));
}

/** Whose a series is, and what goes into its names and label. */
type Filing = Pick<FiledStack, 'patient' | 'initials' | 'scan'>;

const filingOf = (header: Header): Filing => ({
  patient: { ...header.patient, ipp: header.patient.id },
  initials: header.patient.name && initialsOf(header.patient.name),
  scan: scanFactsOf(header, null),
});

/** A value that either lacks is no difference. */
function filingDifferences(now: Filing, then: Filing): string[] {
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

/** What sets a slice's header apart from a filed stack. `scan` is the index's, unless a filed slice gives its own. */
export function unlikeFiled({ header, renamedSince }: SourceSlice, filed: FiledStack, scan = filed.scan): string[] {
  const differences = filingDifferences(filingOf(header), { ...filed, scan });
  return [...new Set([...differences, ...(renamedSince?.includes(filed) ? ['patient name'] : [])])];
}

/**
 * In words, what sets a copy apart from an older one. A header is compared only with a filed one, or with a version that is
 * held against a filed one. Otherwise the newer copy simply stays, since a series is often sent again after its header was
 * corrected.
 */
export async function differencesOf(newer: SourceSlice, older: SourceSlice): Promise<string[]> {
  const content = await contentDifference(newer, older);
  const differences = content ? [content] : [];
  const { filedIn } = older;
  if (!filedIn && !spooledOf(older).isVersionOfFiled) return differences;
  const earlier = filingOf(older.header);
  return [
    ...differences,
    ...(filedIn ? unlikeFiled(newer, filedIn, earlier.scan) : filingDifferences(filingOf(newer.header), earlier)),
    ...(namesOtherSide(newer, older, filedIn?.shoulders ?? null) ? ['side'] : []),
  ];
}

/** Whether these differences lie in the header alone. */
export const areOfHeader = (differences: string[]): boolean =>
  !differences.some((what) => ['position', 'orientation', 'pixel spacing', 'pixels'].includes(what));
