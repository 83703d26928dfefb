// Checks the paths that people give to commands.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { faultOfPath } from '../common/paths.js';
import { UsageError } from './errors.js';

/** The absolute path of a folder that a command is to make. */
export function folderToWrite(given: string): string {
  const fault = faultOfPath(given);
  if (fault) throw new UsageError(`${given} ${fault}.`);
  return path.resolve(given);
}

/** Refuses a place to read DICOM from that is not there. */
export function requireSources(paths: string[]): void {
  const missing = paths.find((given) => !existsSync(given));
  if (missing !== undefined)
    throw new UsageError(
      `${missing} ${faultOfPath(missing) ?? 'does not exist. Give a folder, a zip or a DICOM file'}.`,
    );
}
