import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { splitStacks } from '../../src/imaging/stacks/split.js';
import { readHounsfield, scanOf, type Scan } from '../../src/imaging/volume/scan.js';

const SHARED = path.resolve(process.env.SHOULDERDB_SHARED ?? path.join(import.meta.dirname, '../../../shared'));

export function realCt(...parts: string[]): string {
  const found = path.join(SHARED, 'ct', ...parts);
  if (!existsSync(found)) throw new Error(`${found} is missing. Set SHOULDERDB_SHARED to the folder that holds ct/.`);
  return found;
}

export interface LoadedScan extends Scan {
  slices: Int16Array[];
}

/** The largest stack of a folder of real CT, in memory. */
export async function loadScan(name: string): Promise<LoadedScan> {
  const files = [];
  for (const file of readdirSync(realCt(name)).map((each) => realCt(name, each))) {
    files.push({ path: file, header: headerOf(await readDicom(file)) });
  }
  const stack = splitStacks(files)[0].slices;
  const slices: Int16Array[] = [];
  for (const slice of stack) slices.push(await readHounsfield(slice.path));
  return { ...scanOf(stack), slices, read: async (index) => slices[index].slice() };
}
