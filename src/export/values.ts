// The values that an export writes, which are whole numbers of 16 bits.
import { readDicom } from '../dicom/read.js';
import type { Stack } from '../imaging/stacks/stack.js';
import { AIR_HU } from '../imaging/volume/hounsfield.js';
import { readValues, scanOf, type Scan } from '../imaging/volume/scan.js';
import { OUTSIDE } from '../imaging/volume/volume.js';
import { derivationOf } from '../pipeline/classify/classifier.js';

const HIGHEST = 32_767;

/** A map's values are often fractions. They are counted in steps of its slope, or in wider ones if they would not fit. */
async function scaleOfMap({ slices }: Stack, scan: Scan): Promise<NonNullable<Scan['scale']>> {
  let [lowest, highest] = [0, 0];
  for (const index of slices.keys()) {
    for (const value of await scan.read(index)) {
      if (value > highest) highest = value;
      else if (value < lowest && value !== OUTSIDE) lowest = value;
    }
  }
  let step = slices.reduce((least, { header }) => Math.min(least, Math.abs(header.rescaleSlope)), 1);
  while (step < 1 && (Math.max(highest, -lowest) + 1) / step > HIGHEST) step *= 2;
  // Some maps keep the look of a CT, with air far below zero. In the others, nothing is zero.
  return { step: Math.min(step, 1), empty: lowest < AIR_HU / 2 ? AIR_HU : 0 };
}

/** A stack's values at the precision that it has. With `fillsPadding`, what was not imaged reads as empty space. */
export async function scanToExport(stack: Stack, fillsPadding: boolean): Promise<Scan> {
  const plain = scanOf(stack.slices);
  const scale = derivationOf(stack).map ? await scaleOfMap(stack, plain) : undefined;
  const { step = 1, empty = AIR_HU } = scale ?? {};
  // Padding that is darker than air harms no reader, and stays as other converters leave it.
  const filled = (own: number): number => (scale ? Math.max(OUTSIDE, empty / step) : Math.min(own, empty));
  const read = async (index: number): Promise<Int16Array> =>
    readValues(await readDicom(stack.slices[index]!.path), step, fillsPadding ? filled : undefined);
  return { ...plain, scale, read };
}
