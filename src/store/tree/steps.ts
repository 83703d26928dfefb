import { lstat, readFile, rename, stat } from 'node:fs/promises';
import path from 'node:path';
import { withoutLine, withReadmeLine, withSide, withSliceCount } from '../../scase/readme.js';
import type { Group } from '../../scase/types.js';
import { makeFolders, replaceFile, syncFolder, unlessMissing } from '../durable.js';
import type { CaseRow } from '../index/cases.js';
import { requireMarker, writeMarker } from './marker.js';
import { stageOf } from './staging.js';
import { namesIn } from './survey.js';

const README = 'readme.txt';

/** One edit of the tree. Each can be repeated without harm. Paths are relative to dataDir. */
export type Step =
  | { kind: 'use-number'; group: Group; number: number }
  | { kind: 'move'; from: string; to: string; overwrite?: true; ifThere?: true }
  | { kind: 'readme-line'; scase: CaseRow; folder: string; line: string; formerFolder?: string }
  | { kind: 'readme-count'; scase: CaseRow; folder: string; slices: number }
  | { kind: 'readme-drop'; scase: CaseRow; folder: string }
  | { kind: 'readme-side'; scase: CaseRow }
  | { kind: 'note-removal'; hashes: string[] };

/** A step cannot be made, however often it is tried: someone has changed the tree since it was planned. */
export class MoveConflict extends Error {}

export const ON_ANOTHER_DISK = [
  'it is on another disk than the tree, or a folder in it is',
  'Put the folder itself in the tree, in the place of the link.',
] as const;

export const exists = async (file: string): Promise<boolean> => (await unlessMissing(lstat(file))) !== null;

async function requirePlace(dataDir: string, place: string): Promise<void> {
  if (await exists(path.join(dataDir, place))) return;
  await requireMarker(dataDir);
  throw new MoveConflict('a folder went missing meanwhile');
}

async function move(dataDir: string, step: Extract<Step, { kind: 'move' }>): Promise<void> {
  const [from, to] = [path.join(dataDir, step.from), path.join(dataDir, step.to)];
  const arrived = await exists(to);
  if ((arrived || step.ifThere) && !(await exists(from))) return;
  await requirePlace(dataDir, step.from);
  if (arrived && !step.overwrite) throw new MoveConflict('a folder appeared meanwhile');
  const parent = path.posix.dirname(step.to);
  // A stage or a CT folder that has gone took its slices along, and an empty one in its place would hide that.
  if (step.overwrite || stageOf(step.to)) await requirePlace(dataDir, parent);
  else await makeFolders(dataDir, parent);
  await rename(from, to);
  await syncFolder(path.dirname(to));
  await syncFolder(path.dirname(from));
}

export async function readmeIn(caseFolder: string): Promise<string> {
  return path.join(caseFolder, (await namesIn(caseFolder)).find((name) => name.toLowerCase() === README) ?? README);
}

async function editReadme(caseFolder: string, edit: (existing: Buffer | null) => Buffer | null): Promise<void> {
  const file = await readmeIn(caseFolder);
  const existing = await unlessMissing(readFile(file));
  const edited = edit(existing);
  if (edited && !existing?.equals(edited)) await replaceFile(file, edited, (await unlessMissing(stat(file)))?.mode);
}

export type ReadmeStep = Extract<Step, { scase: CaseRow }>;

/** A readme after a step. Null where there is none. */
export function editedBy(step: ReadmeStep, existing: Buffer | null): Buffer | null {
  switch (step.kind) {
    case 'readme-drop':
      return existing && withoutLine(existing, step.folder);
    case 'readme-side':
      return existing && withSide(existing, step.scase);
    case 'readme-count':
      return existing && withSliceCount(existing, step.folder, step.slices);
    case 'readme-line': {
      const isDone = existing?.equals(withReadmeLine(existing, step.scase, step.folder, step.line));
      return isDone ? existing : withReadmeLine(existing, step.scase, step.formerFolder ?? step.folder, step.line);
    }
  }
}

export async function applyStep(dataDir: string, step: Step): Promise<void> {
  const marker = await requireMarker(dataDir);
  switch (step.kind) {
    case 'use-number':
      marker.highest[step.group] = Math.max(marker.highest[step.group], step.number);
      return writeMarker(dataDir, marker);
    case 'note-removal':
      return writeMarker(dataDir, { ...marker, removed: [...new Set([...marker.removed, ...step.hashes])] });
    case 'move':
      return move(dataDir, step);
    default:
      if (step.kind === 'readme-line' || step.kind === 'readme-count')
        await requirePlace(dataDir, `${step.scase.path}/${step.folder}`);
      return editReadme(path.join(dataDir, step.scase.path), (existing) => editedBy(step, existing));
  }
}
