import { rename } from 'node:fs/promises';
import path from 'node:path';
import { makeFolders, replaceFile, syncFolder, unlessMissing } from '../durable.js';
import { requireMarker } from './marker.js';
import { stageOf } from './staging.js';
import type { Step } from './steps.js';

/** In dataDir. Nothing in it is ever deleted by the node. */
export const RESCUED = 'rescued';

function noteOn(steps: Step[]): string {
  const moves = steps.flatMap((step) => (step.kind === 'move' ? `  ${step.from} -> ${step.to}` : []));
  return [
    'shoulderdb gave up a change half way, because someone moved, deleted or added a folder that it needed.',
    'Beside this note, `replaced` has the slices from before the change, and `dicom` the new ones and files that',
    'people had added. Either may be absent. Images that were not yet filed are still in the spool.',
    '',
    'Run `shoulderdb verify`, put back what it misses, run `shoulderdb adopt`, and delete this folder.',
    '',
    'The moves that were planned:',
    ...moves,
    '',
  ].join('\r\n');
}

/** Takes a half-made change's stages out of the staging area: they may hold the only copy of filed slices. */
export async function rescueStages(dataDir: string, name: string, steps: Step[]): Promise<string> {
  await requireMarker(dataDir);
  const folder = `${RESCUED}/${name}`;
  const kept = path.join(dataDir, folder);
  await makeFolders(dataDir, folder);
  await replaceFile(path.join(kept, 'what-happened.txt'), noteOn(steps));
  const places = steps.flatMap((step) => (step.kind === 'move' ? [step.from, step.to] : []));
  for (const stage of new Set(places.flatMap((place) => stageOf(place) ?? []))) {
    await unlessMissing(rename(path.join(dataDir, stage), path.join(kept, path.basename(stage))));
  }
  await syncFolder(kept);
  return folder;
}
