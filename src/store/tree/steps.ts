import { lstat, readFile, rename, stat } from 'node:fs/promises';
import path from 'node:path';
import { withoutLine, withReadmeLine, withSide, withSliceCount } from '../../scase/readme.js';
import type { Group } from '../../scase/types.js';
import { makeFolders, replaceFile, syncFolder, unlessMissing } from '../durable.js';
import { BlockedError, errorCode } from '../errors.js';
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
export class MoveConflict extends BlockedError {}

const exists = async (file: string): Promise<boolean> => (await unlessMissing(lstat(file))) !== null;

async function requirePlace(dataDir: string, place: string): Promise<void> {
  if (await exists(path.join(dataDir, place))) return;
  await requireMarker(dataDir);
  throw new MoveConflict('A folder went missing from the tree while it was being filed. Check the share.');
}

async function move(dataDir: string, step: Extract<Step, { kind: 'move' }>): Promise<void> {
  const [from, to] = [path.join(dataDir, step.from), path.join(dataDir, step.to)];
  const arrived = await exists(to);
  if ((arrived || step.ifThere) && !(await exists(from))) return;
  await requirePlace(dataDir, step.from);
  if (arrived && !step.overwrite) throw new MoveConflict('A folder appeared where a series was about to be filed.');
  const parent = path.posix.dirname(step.to);
  // A stage or a CT folder that has gone took its slices along, and an empty one in its place would hide that.
  if (step.overwrite || stageOf(step.to)) await requirePlace(dataDir, parent);
  else await makeFolders(dataDir, parent);
  await rename(from, to).catch((error: unknown) => {
    // Tried again and again, it would stop all filing.
    if (errorCode(error) !== 'EXDEV') throw error;
    throw new MoveConflict('A folder of the case is a link to another disk. Put the folder itself in the tree.');
  });
  await syncFolder(path.dirname(to));
  await syncFolder(path.dirname(from));
}

async function editReadme(caseFolder: string, edit: (existing: Buffer | null) => Buffer | null): Promise<void> {
  const name = (await namesIn(caseFolder)).find((name) => name.toLowerCase() === README) ?? README;
  const file = path.join(caseFolder, name);
  const existing = await unlessMissing(readFile(file));
  const edited = edit(existing);
  if (edited && !existing?.equals(edited)) await replaceFile(file, edited, (await unlessMissing(stat(file)))?.mode);
}

export async function applyStep(dataDir: string, step: Step): Promise<void> {
  const marker = await requireMarker(dataDir);
  switch (step.kind) {
    case 'use-number':
      marker.highest[step.group] = Math.max(marker.highest[step.group], step.number);
      return writeMarker(dataDir, marker);
    case 'note-removal':
      return writeMarker(dataDir, { ...marker, removed: [...new Set([...marker.removed, ...step.hashes])] });
    case 'readme-drop':
      return editReadme(
        path.join(dataDir, step.scase.path),
        (existing) => existing && withoutLine(existing, step.folder),
      );
    case 'readme-side':
      return editReadme(path.join(dataDir, step.scase.path), (existing) => existing && withSide(existing, step.scase));
    case 'move':
      return move(dataDir, step);
    case 'readme-line':
      await requirePlace(dataDir, `${step.scase.path}/${step.folder}`);
      return editReadme(path.join(dataDir, step.scase.path), (existing) => {
        const done = existing?.equals(withReadmeLine(existing, step.scase, step.folder, step.line));
        return done ? null : withReadmeLine(existing, step.scase, step.formerFolder ?? step.folder, step.line);
      });
    case 'readme-count':
      await requirePlace(dataDir, `${step.scase.path}/${step.folder}`);
      return editReadme(
        path.join(dataDir, step.scase.path),
        (existing) => existing && withSliceCount(existing, step.folder, step.slices),
      );
  }
}
