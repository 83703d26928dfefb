import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { valuesOf } from '../support/dcmtk.js';
import { scratch } from '../support/scratch.js';
import { filesUnder, type Site } from '../support/site.js';

export const pathsUnder = (folder: string) => filesUnder(folder).map((file) => path.join(folder, file));
export const imagesUnder = (folder: string) => pathsUnder(folder).filter((file) => file.endsWith('.dcm'));
export const distinct = (files: string[], keyword: string) => [...new Set(valuesOf(files, keyword))];
export const snapshot = (folder: string) =>
  pathsUnder(folder).map((file) => [file, statSync(file).mtimeMs, readFileSync(file, 'base64')]);

/** Exports into a new folder. */
export async function exported(site: Site, ...args: string[]) {
  const out = path.join(scratch(), 'out');
  const { series } = await site.json('export', ...args, '--out', out);
  expect(series.map(({ error }: any) => error).filter(Boolean)).toEqual([]);
  return { out, files: imagesUnder(out), pseudonym: series[0].pseudonym as string };
}
