import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';

const made: string[] = [];
afterAll(() => made.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder, deleted when the test file ends. */
export function scratch() {
  const folder = mkdtempSync(path.join(tmpdir(), 'shoulderdb-test-'));
  made.push(folder);
  return folder;
}
