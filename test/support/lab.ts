// What a lab would look at to see whether its images are where they belong.

import { createHash } from 'node:crypto';
import path from 'node:path';
import { expect } from 'vitest';
import { verify } from '../../src/curate/verify/verify.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { readDicom } from '../../src/dicom/read.js';
import type { TestNode } from './node.js';
import { filesUnder } from './site.js';

/** A short digest of each file's pixels. */
export const pixelsOf = (files: readonly string[]) =>
  Promise.all(
    files.map(async (file) =>
      createHash('md5')
        .update(await readPixels(await readDicom(file)))
        .digest('hex')
        .slice(0, 8),
    ),
  );

export const slicesIn = (node: TestNode, name: string) =>
  filesUnder(node.folderOf(name))
    .filter((file) => file.endsWith('.dcm'))
    .map((file) => path.join(node.folderOf(name), file));

export const pixelsFiledIn = (node: TestNode, name: string) => pixelsOf(slicesIn(node, name));

export const causesIn = (node: TestNode) => node.waiting().map(({ causes }) => (causes ?? []).map(({ kind }) => kind));

export const expectSound = async (node: TestNode) => expect((await verify(node)).faults).toEqual([]);
