import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { importPaths } from '../../src/app/import/import.js';
import type { ImportRequest } from '../../src/import/paths-import.js';
import type { TestNode } from '../support/node.js';
import { scratch } from '../support/scratch.js';

export function run(node: TestNode, paths: string[], request: Partial<ImportRequest> = {}, watch = {}) {
  const quiet = { signal: new AbortController().signal, onProgress() {} };
  return importPaths(node, { paths, wish: {}, who: 'operator', ...request }, { ...quiet, ...watch });
}

export function zipOf(entries: Record<string, Buffer>, { compress = true, zip64 = false } = {}) {
  const zip = new ZipFile();
  for (const [name, bytes] of Object.entries(entries))
    zip.addBuffer(bytes, name, { compress, forceZip64Format: zip64 });
  zip.end({ forceZip64Format: zip64, comment: '' });
  return buffer(zip.outputStream);
}

export const entriesOf = (folder: string, files: string[]) =>
  Object.fromEntries(files.map((file, index) => [`${folder}/IM${index}`, readFileSync(file)]));

export function saved(name: string, bytes: Buffer) {
  const file = path.join(scratch(), name);
  writeFileSync(file, bytes);
  return file;
}
