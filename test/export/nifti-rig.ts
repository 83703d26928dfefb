import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { splitStacks } from '../../src/imaging/stacks/split.js';
import { scanOf } from '../../src/imaging/volume/scan.js';
import { scratch } from '../support/scratch.js';

/** The largest stack of a folder. */
export async function stackIn(folder: string) {
  const slices = [];
  for (const file of readdirSync(folder).map((name) => path.join(folder, name)))
    slices.push({ path: file, header: headerOf(await readDicom(file)) });
  const [stack] = splitStacks(slices);
  return { stack, scan: scanOf(stack.slices) };
}

export function readNifti(bytes: Buffer) {
  const floats = (at: number, count: number) => Array.from({ length: count }, (_, n) => bytes.readFloatLE(at + 4 * n));
  const shorts = (at: number, count: number) => Array.from({ length: count }, (_, n) => bytes.readInt16LE(at + 2 * n));
  const [offset, slope, intercept] = floats(108, 3);
  const data = new Uint8Array(bytes.subarray(offset)).buffer;
  const stored = bytes.readInt16LE(70) === 512 ? new Uint16Array(data) : new Int16Array(data);
  const values = new Int16Array(stored.length);
  for (let at = 0; at < values.length; at++) values[at] = stored[at] * slope + intercept;
  return {
    dim: shorts(40, 4),
    codes: shorts(252, 2),
    pixdim: floats(76, 4),
    quaternion: floats(256, 3),
    offsets: floats(268, 3),
    sform: floats(280, 12),
    values,
  };
}

/** The largest volume that dcm2niix makes of a folder. */
export function dcm2niix(folder: string) {
  const out = scratch();
  execFileSync('dcm2niix', ['-z', 'n', '-f', 'ct', '-o', out, folder], { stdio: 'ignore' });
  const files = readdirSync(out).filter((name) => name.endsWith('.nii'));
  return readNifti(files.map((name) => readFileSync(path.join(out, name))).sort((a, b) => b.length - a.length)[0]);
}
