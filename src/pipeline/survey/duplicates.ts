import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { groupBy } from '../../common/lists.js';
import { DicomError } from '../../dicom/error.js';
import { distance } from '../../dicom/geometry.js';
import { readPixels } from '../../dicom/pixels.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import type { SourceSlice, SpooledSource } from './sources.js';

const SAME_POSITION_MM = 0.01;

export interface Sifted {
  /** Instances of which a copy is filed or spooled. */
  duplicates: number[];
  /** Slices that are new to the series. */
  fresh: SourceSlice[];
  /** Layer n holds each image's nth other version: its UID or its place is taken, by different content. */
  rivals: SourceSlice[][];
  /** The fresh slices that have a rival. */
  contested: Set<SourceSlice>;
}

async function datasetDigest(file: DicomFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file.path, { start: file.datasetOffset })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

async function samePixels(a: DicomFile, b: DicomFile): Promise<boolean> {
  try {
    const [first, second] = [await readPixels(a), await readPixels(b)];
    const bytes = (pixels: typeof first): Buffer => Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);
    return bytes(first).equals(bytes(second));
  } catch (error) {
    if (error instanceof DicomError) return false;
    throw error;
  }
}

async function sameImage(a: SourceSlice, b: SourceSlice): Promise<boolean> {
  const [first, second] = [await readDicom(a.path), await readDicom(b.path)];
  const [one, other] = [a.header, b.header];
  if (one.plane && other.plane && one.frames === 1 && other.frames === 1) {
    const alike =
      distance(one.plane.position, other.plane.position) <= SAME_POSITION_MM &&
      one.rescaleSlope === other.rescaleSlope &&
      one.rescaleIntercept === other.rescaleIntercept;
    if (alike && (await samePixels(first, second))) return true;
  }
  return (await datasetDigest(first)) === (await datasetDigest(second));
}

/** An image's place in its series, which stays when an archive gives it another SOP Instance UID. */
function placeOf({ header, filedUid }: SourceSlice): string {
  const { plane, rows, columns, acquisitionNumber, acquisitionTime, kernel } = header;
  if (!plane) return filedUid;
  const numbers = [...plane.position, ...plane.rowDirection, ...plane.columnDirection, ...plane.spacing];
  const rounded = numbers.map((value) => Math.round(value / SAME_POSITION_MM));
  return [...rounded, rows, columns, acquisitionNumber, acquisitionTime, ...kernel].join();
}

async function indexOfSame(slice: SourceSlice, others: SourceSlice[]): Promise<number> {
  for (const [index, other] of others.entries()) if (await sameImage(slice, other)) return index;
  return -1;
}

/** An image counts as a duplicate only once its content has been compared: a UID alone never deletes anything. */
export async function sift(spooled: SourceSlice[], filed: SourceSlice[]): Promise<Sifted> {
  const sifted: Sifted = { duplicates: [], fresh: [], rivals: [], contested: new Set() };
  const filedByUid = groupBy(filed, (slice) => slice.filedUid);
  const filedByPlace = groupBy(filed, placeOf);

  for (const [uid, copies] of groupBy(spooled, (slice) => slice.filedUid)) {
    const versions: SourceSlice[] = [];
    let taken = false;
    for (const slice of copies) {
      const source = slice.source as SpooledSource;
      const twins = [...new Set([...(filedByUid.get(uid) ?? []), ...(filedByPlace.get(placeOf(slice)) ?? [])])];
      taken ||= twins.length > 0;
      if ((await indexOfSame(slice, twins)) >= 0) {
        sifted.duplicates.push(source.instanceId);
        continue;
      }
      const index = await indexOfSame(slice, versions);
      const older = versions[index]?.source as SpooledSource | undefined;
      if (older) {
        // The newer copy stays, since a series is often sent again after its header was corrected.
        sifted.duplicates.push(older.instanceId);
        source.stackId ??= older.stackId;
        versions[index] = slice;
      } else versions.push(slice);
    }
    const first = taken ? undefined : versions.shift();
    if (first) sifted.fresh.push(first);
    if (first && versions.length > 0) sifted.contested.add(first);
    versions.forEach((slice, layer) => (sifted.rivals[layer] ??= []).push(slice));
  }
  return sifted;
}
