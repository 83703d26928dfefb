import { access, constants, stat } from 'node:fs/promises';
import path from 'node:path';
import { unlessMissing } from '../durable.js';
import { CaseTrouble, onCase } from '../errors.js';
import { ON_ANOTHER_DISK } from './steps.js';

export const isWritable = (folder: string): Promise<boolean> =>
  access(folder, constants.W_OK).then(
    () => true,
    () => false,
  );

/** Throws the trouble that a change to a case would meet, as far as it shows beforehand. A folder that is in use does not. */
export function requireWritable(dataDir: string, scase: { id: string; path: string }): Promise<void> {
  const folder = path.join(dataDir, scase.path);
  return onCase([scase.id], async () => {
    const found = await unlessMissing(stat(folder));
    if (!found) return;
    if (found.dev !== (await stat(dataDir)).dev) throw new CaseTrouble([scase.id], ...ON_ANOTHER_DISK);
    await access(folder, constants.R_OK | constants.W_OK | constants.X_OK);
  });
}
