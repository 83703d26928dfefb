// The way back from a change that has failed half way. Like the steps themselves, it can be repeated without harm.
import { readFile, rename, rm, rmdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { replaceFile, syncFolder, unlessMissing } from '../durable.js';
import { requireMarker, writeMarker, type Marker } from './marker.js';
import { peoplesWorkIn, readSeriesFile, type FiledSlice } from './series-file.js';
import { stageOf } from './staging.js';
import { editedBy, exists, readmeIn, type ReadmeStep, type Step } from './steps.js';

/** What a change edits in place, as it was. */
export interface Before {
  highest: Marker['highest'];
  /** The hashes that the change adds to the marker. */
  notRemoved: string[];
  /** By case folder, in base64, or null where there was none. */
  readmes: Record<string, string | null>;
  /** The folders that the change makes, innermost first. */
  absent: string[];
}

type Move = Extract<Step, { kind: 'move' }>;
export const movesAmong = (steps: Step[]): Move[] => steps.filter((step) => step.kind === 'move');

export async function stateBefore(dataDir: string, steps: Step[]): Promise<Before> {
  const { highest, removed } = await requireMarker(dataDir);
  const before: Before = { highest, notRemoved: [], readmes: {}, absent: [] };
  for (const step of steps) {
    if (step.kind === 'note-removal') before.notRemoved.push(...step.hashes.filter((hash) => !removed.includes(hash)));
    if (!('scase' in step)) continue;
    const readme = await unlessMissing(readFile(await readmeIn(path.join(dataDir, step.scase.path))));
    before.readmes[step.scase.path] = readme?.toString('base64') ?? null;
    for (let place = step.scase.path; !(await exists(path.join(dataDir, place))); place = path.posix.dirname(place)) {
      before.absent.push(place);
    }
  }
  return before;
}

const slicesListedIn = async (ctFolder: string): Promise<FiledSlice[]> =>
  (await unlessMissing(readSeriesFile(ctFolder)))?.files ?? [];

/** False where the stage would be left with something that is not the change's own. */
async function moveBack(dataDir: string, move: Move): Promise<boolean> {
  const [from, to] = [path.join(dataDir, move.from), path.join(dataDir, move.to)];
  if (!(await exists(to))) return true;
  if ((await exists(from)) || !(await exists(path.dirname(from)))) return !stageOf(move.to);
  if (move.from === stageOf(move.from) && (await peoplesWorkIn(to, await slicesListedIn(to))).length > 0) return false;
  await rename(to, from);
  await syncFolder(path.dirname(from));
  await syncFolder(path.dirname(to));
  return true;
}

/** A readme that people have edited since is left as it is. */
async function restoreReadme(caseFolder: string, saved: string | null, edits: ReadmeStep[]): Promise<void> {
  const file = await readmeIn(caseFolder);
  const now = await unlessMissing(readFile(file));
  const former = saved === null ? null : Buffer.from(saved, 'base64');
  if (!now || former?.equals(now)) return;
  let edited: Buffer | null = former;
  if (!edits.some((edit) => (edited = editedBy(edit, edited))?.equals(now))) return;
  await (former ? replaceFile(file, former, (await stat(file)).mode) : rm(file));
}

/** Undoes `steps`, of which the last may not have been made. False if people have changed the tree so that it cannot be done. */
export async function takeBack(dataDir: string, steps: Step[], before: Before): Promise<boolean> {
  const marker = await requireMarker(dataDir);
  for (const step of steps.toReversed()) {
    if (step.kind === 'move' && !(await moveBack(dataDir, step))) return false;
    if (!('scase' in step)) continue;
    const place = step.scase.path;
    const edits = steps.filter((edit) => 'scase' in edit).filter(({ scase }) => scase.path === place);
    await restoreReadme(path.join(dataDir, place), before.readmes[place] ?? null, edits);
  }
  // Only an empty folder goes.
  for (const place of before.absent) await rmdir(path.join(dataDir, place)).catch(() => undefined);

  const restored = structuredClone(marker);
  restored.removed = marker.removed.filter((hash) => !before.notRemoved.includes(hash));
  for (const step of steps.toReversed()) {
    if (step.kind !== 'use-number' || restored.highest[step.group] !== step.number) continue;
    restored.highest[step.group] = Math.max(step.number - 1, before.highest[step.group]);
  }
  if (!isDeepStrictEqual(restored, marker)) await writeMarker(dataDir, restored);

  return true;
}
