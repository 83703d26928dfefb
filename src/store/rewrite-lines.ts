import { closeSync, createReadStream, fdatasyncSync, fstatSync, openSync } from 'node:fs';
import { readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import path from 'node:path';
import { syncFolder, unlessMissing } from './durable.js';

const NEWLINE = 0x0a;

type Edit = (lines: string) => string;

/** The file in runs of whole lines. The last run may lack its end. */
async function* runsOf(file: string): AsyncGenerator<Buffer> {
  let rest = Buffer.alloc(0);
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield rest;
}

async function wouldChange(file: string, edit: Edit): Promise<boolean> {
  for await (const run of runsOf(file)) if (edit(run.toString()) !== run.toString()) return true;
  return false;
}

function readFrom(file: string, position: number): string {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(fstatSync(descriptor).size - position);
    return bytes.toString('utf8', 0, readSync(descriptor, bytes, { position }));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Edits a file of any size that others append to. They are kept out, by `alone`, only while the last lines are copied.
 * After a crash the file is either as it was or wholly edited. One caller may rewrite it at a time.
 */
export async function rewriteLines(file: string, edit: Edit, alone: (work: () => void) => void): Promise<void> {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.draft`);
  rmSync(draft, { force: true });
  if (!(await unlessMissing(wouldChange(file, edit)))) return;
  const handle = await open(draft, 'ax', 0o600);
  try {
    let copied = 0;
    for await (const run of runsOf(file)) {
      if (run.at(-1) !== NEWLINE) continue;
      await handle.appendFile(edit(run.toString()));
      copied += run.length;
    }
    await handle.datasync();
    alone(() => {
      writeFileSync(handle.fd, edit(readFrom(file, copied)));
      fdatasyncSync(handle.fd);
      renameSync(draft, file);
    });
  } finally {
    await handle.close();
    rmSync(draft, { force: true });
  }
  await syncFolder(path.dirname(file));
}
