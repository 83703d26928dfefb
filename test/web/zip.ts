import { createWriteStream } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { scratch } from '../support/scratch.js';

/** A zip with the files of each folder. */
export async function zipWith(name: string, folders: Record<string, string[]>) {
  const [zip, file] = [new ZipFile(), path.join(scratch(), name)];
  for (const [folder, files] of Object.entries(folders))
    for (const each of files) zip.addFile(each, `${folder}/${path.basename(each)}`);
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(file));
  return file;
}
