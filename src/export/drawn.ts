import { describeDrawn } from '../imaging/drawn/drawn.js';
import { findDrawnIn } from '../imaging/drawn/files.js';
import type { Stack } from '../imaging/stacks/stack.js';
import { scanOf } from '../imaging/volume/scan.js';
import { hasDrawnOnRecord } from '../store/tree/series-file.js';

/** Throws unless every slice of a stack is free of drawn text, rulers and grids. */
export async function requireNothingDrawn({ slices }: Stack, signal?: AbortSignal): Promise<void> {
  const drawn = await findDrawnIn(slices, { signal, wary: await hasDrawnOnRecord(slices[0]!.path) });
  if (!drawn) return;
  const where = describeDrawn(drawn, scanOf(slices).planes);
  throw new Error(`${where} Look at them, and if they name nobody, add --despite-drawn.`);
}
