import { existsSync } from 'node:fs';
import path from 'node:path';
import { liesIn } from '../../common/paths.js';
import { loggable } from '../../pipeline/anonymise/clean-text.js';
import { backUpState, type Backup, type Progress } from '../../store/backup.js';
import type { Config } from '../config/schema.js';
import { hasIndex } from '../config/whereabouts.js';
import { causeOf, UsageError } from '../errors.js';
import { folderToWrite } from '../given-paths.js';
import { withStore } from '../with-store.js';

export interface BackupReport extends Backup {
  folder: string;
}

/** Copies the state to a new folder. Receiving goes on meanwhile, and filing waits. */
export async function backup(config: Config, target: string, progress?: Progress): Promise<BackupReport> {
  const folder = folderToWrite(target);
  const parent = path.dirname(folder);
  if (existsSync(folder)) throw new UsageError(`${folder} exists already. Name a new folder.`);
  if (!existsSync(parent)) throw new UsageError(`${parent} does not exist. Make it, or mount it.`);
  if (liesIn(parent, config.dataDir) || liesIn(parent, config.stateDir)) {
    throw new UsageError("A backup holds the key and patients' names. Put it outside dataDir and stateDir.");
  }
  // Opening the store would make an empty one, and a backup of that would pass for good.
  if (!hasIndex(config)) {
    throw new UsageError(
      `There is no index to read in ${config.stateDir}. Check --config, and run as the node's user.`,
    );
  }
  return withStore(config, async (store) => {
    try {
      // A patient whom an earlier release removed still has UIDs there that the PACS knows.
      await store.asWriter(() => store.audit.keyOldEntries(loggable));
      return { folder, ...(await backUpState(store, folder, progress)) };
    } catch (error) {
      const advice =
        error instanceof Error && 'code' in error ? `. Check that ${parent} is writable and has room.` : '';
      throw new Error(`No backup was made: ${causeOf(error)}${advice}`, { cause: error });
    }
  });
}
