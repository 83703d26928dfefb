import { loadScan } from '../support/real-ct.js';
import { besideTrials, derivedTrials, hipTrials, slidingTrials } from './other-trials.js';
import type { Source } from './patients.js';
import { Random } from './random.js';
import { shoulderTrials } from './shoulder-trials.js';
import type { Trial } from './trial.js';

/** All the series that are made of one real scan. Their pixels are computed when they are read. */
export async function trialsOf(source: Source, seed: number): Promise<Trial[]> {
  const scan = await loadScan(source.folder);
  const random = new Random([...source.folder].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed));
  return [shoulderTrials, besideTrials, slidingTrials, derivedTrials, hipTrials].flatMap((trials) => [
    ...trials(source, scan, random),
  ]);
}
