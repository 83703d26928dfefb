import { groupBy } from '../../common/lists.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { describeDrawn } from '../../imaging/drawn/drawn.js';
import { findDrawnIn } from '../../imaging/drawn/files.js';
import { isColour } from '../../imaging/stacks/kind.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Slice, Stack } from '../../imaging/stacks/stack.js';
import { scanOf } from '../../imaging/volume/scan.js';
import { causeOf } from '../../store/errors.js';
import { hasDrawnOnRecord } from '../../store/tree/series-file.js';
import type { HeaderCheck } from './header.js';
import { LEAK_KINDS, type Leak, type Sign } from './leak.js';

const NO_SLICES = 'The pixels were not searched, since these are no plain slices. Look at them.';

const isPlain = ({ header }: Slice): boolean => header.frames <= 1 && !isColour(header);

async function leaksInPixels({ slices, geometry }: Stack): Promise<Leak[]> {
  if (!geometry || !slices.every(isPlain)) return [{ kind: 'unchecked', what: NO_SLICES, slices: slices.length }];
  try {
    const drawn = await findDrawnIn(slices, { wary: await hasDrawnOnRecord(slices[0]!.path) });
    return drawn ? [{ kind: 'drawn', what: describeDrawn(drawn, scanOf(slices).planes), slices: drawn.slices }] : [];
  } catch (error) {
    return [{ kind: 'unchecked', what: `The pixels cannot be read: ${causeOf(error)}`, slices: slices.length }];
  }
}

const nameOf = ({ kind, what }: Sign): string => `${kind} ${what}`;

/** Reads the header and the pixels of every file. */
export async function leaksInSeries(files: string[], headers: HeaderCheck): Promise<Leak[]> {
  if (files.length === 0) return [{ kind: 'unchecked', what: 'The CT folder holds no slices.', slices: null }];
  const [slices, leaks]: [Slice[], Leak[]] = [[], []];
  for (const path of files) {
    try {
      const file = await readDicom(path);
      for (const [sign] of groupBy(await headers.signsIn(file), nameOf).values()) leaks.push({ ...sign, slices: 1 });
      slices.push({ path, header: headerOf(file) });
    } catch (error) {
      leaks.push({ kind: 'unchecked', what: `The file cannot be read: ${causeOf(error)}`, slices: 1 });
    }
  }
  for (const stack of splitStacks(slices)) leaks.push(...(await leaksInPixels(stack)));
  return [...groupBy(leaks, nameOf).values()]
    .map((same) => ({ ...same[0], slices: same.reduce((sum, each) => sum + (each.slices ?? 0), 0) }))
    .sort((a, b) => LEAK_KINDS.indexOf(a.kind) - LEAK_KINDS.indexOf(b.kind));
}
