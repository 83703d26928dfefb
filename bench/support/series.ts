import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ctImage } from '../../src/demo/ct-image.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import { SOURCES } from '../classification/patients.js';
import { rescan, samplerOf } from '../classification/rescan.js';
import { loadScan } from './real-ct.js';

export const SLICES = 600;
const [MATRIX, PIXEL_MM, STEP_MM] = [512, 0.5, 0.33];

/** A left shoulder as the lab scans one: 600 slices of 512 x 512 over 256 mm, resampled from a real chest. */
export async function shoulderSlices(): Promise<Int16Array[]> {
  const { folder, heads } = SOURCES.find(({ patient }) => patient === 'C')!;
  const [x, y, z] = heads![0].centre;
  const scan = rescan(samplerOf(await loadScan(folder)), {
    centre: [x - 50, y + 20, z - 58.5],
    size: [MATRIX * PIXEL_MM, MATRIX * PIXEL_MM, (SLICES + 0.5) * STEP_MM],
    ...{ pixelMm: PIXEL_MM, stepMm: STEP_MM, origin: [0, 0, 0], turn: { axis: [0, 0, 1], degrees: 0 } },
    ...{ mirrored: false, prone: false, feetFirst: false, sharpened: false, padding: -2000, noiseHu: 8, seed: 1 },
  });
  return Promise.all(scan.planes.map((_, index) => scan.read(index)));
}

/** Writes them as one study. With `repeats`, each slice is written that often, at a finer step. */
export function writeShoulder(folder: string, slices: Int16Array[], { ipp = '800001', repeats = 1 } = {}): string[] {
  mkdirSync(folder, { recursive: true });
  const uids = { StudyInstanceUID: randomUid(), SeriesInstanceUID: randomUid(), FrameOfReferenceUID: randomUid() };
  return Array.from({ length: slices.length * repeats }, (_, index) => {
    const dataset = ctImage({
      ...uids,
      ...{ PatientID: ipp, PatientName: 'Jeudessai^Tiphaine', PatientBirthDate: '19520417', PatientSex: 'F' },
      ...{ StudyDate: '20240312', SeriesDescription: 'EPAULE G STD', ConvolutionKernel: 'STANDARD', SeriesNumber: 2 },
      ...{ Rows: MATRIX, Columns: MATRIX, PixelSpacing: [PIXEL_MM, PIXEL_MM], SliceThickness: 0.625 },
      InstanceNumber: index + 1,
      ImagePositionPatient: [-128, -128, Number(((index * STEP_MM) / repeats).toFixed(4))],
    });
    const file = path.join(folder, `${String(index + 1).padStart(5, '0')}.dcm`);
    writeFileSync(file, Buffer.concat(encodeFile(dataset, slices[Math.floor(index / repeats)])));
    return file;
  });
}
