import { rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { makeFolders, replaceFile, syncFolder, unlessMissing } from '../durable.js';
import { requireMarker } from './marker.js';
import { GUARD, guardedStages, stageOf } from './staging.js';
import { exists, type Step } from './steps.js';
import { namesIn } from './survey.js';
import { movesAmong } from './take-back.js';

/** In dataDir. Nothing in it is ever deleted by the node. */
export const RESCUED = 'rescued';

function noteOn(steps: Step[]): string {
  const moves = movesAmong(steps).map(({ from, to }) => `  ${from} -> ${to}`);
  return [
    'shoulderdb began a change and did not finish it. In the folder beside this note, `replaced` has the slices from',
    'before the change, `dicom` the new ones and files that people had added, and any other folder what was about to',
    'leave the tree. Any of them may be absent. Images that were not yet filed are still in the spool.',
    '',
    'Run `shoulderdb verify`, put back what it misses, run `shoulderdb adopt`, and delete this note and that folder.',
    '',
    'The moves that were planned:',
    ...moves,
    '',
  ].join('\r\n');
}

export function stagesIn(steps: Step[]): string[] {
  return [...new Set(movesAmong(steps).flatMap(({ from, to }) => [from, to].flatMap((place) => stageOf(place) ?? [])))];
}

const guardsOf = (dataDir: string, steps: Step[]): string[] =>
  stagesIn(steps).map((stage) => path.join(dataDir, stage + GUARD));

/** Whether a writer that lacks this journal has cleared a stage of a change that had yet to begin. */
export async function lostBeforeGuard(dataDir: string, steps: Step[]): Promise<boolean> {
  await requireMarker(dataDir);
  for (const stage of stagesIn(steps).map((each) => path.join(dataDir, each))) {
    if (!(await exists(stage)) && !(await exists(stage + GUARD))) return true;
  }
  return false;
}

/** Each stage of a change gets a note, which keeps it from writers that lack this journal. */
export async function guardStages(dataDir: string, steps: Step[]): Promise<void> {
  for (const guard of guardsOf(dataDir, steps)) await unlessMissing(replaceFile(guard, noteOn(steps)));
}

export async function unguardStages(dataDir: string, steps: Step[]): Promise<void> {
  for (const guard of guardsOf(dataDir, steps)) {
    await rm(guard, { force: true });
    await unlessMissing(syncFolder(path.dirname(guard)));
  }
}

/** Takes a half-made change's stages out of the staging area: they may hold the only copy of filed slices. */
export async function rescueStages(dataDir: string, name: string, steps: Step[]): Promise<string> {
  await requireMarker(dataDir);
  const folder = `${RESCUED}/${name}`;
  const kept = path.join(dataDir, folder);
  await makeFolders(dataDir, folder);
  await replaceFile(path.join(kept, 'what-happened.txt'), noteOn(steps));
  for (const stage of stagesIn(steps)) {
    await unlessMissing(rename(path.join(dataDir, stage), path.join(kept, path.basename(stage))));
  }
  await syncFolder(kept);
  await unguardStages(dataDir, steps);
  return folder;
}

/** The folders that hold what is left of changes that were given up, or have not been finished. */
export async function leftOfChanges(dataDir: string): Promise<string[]> {
  const rescued = (await namesIn(path.join(dataDir, RESCUED))).map((name) => `${RESCUED}/${name}`);
  return [...rescued, ...(await guardedStages(dataDir))];
}
