// Tells a site from a folder in which a command was typed by mistake.
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { foldersUpFrom } from '../../common/paths.js';
import { configFileOf, DEFAULT_FILE } from './load.js';
import type { Config } from './schema.js';

export const hasIndex = ({ stateDir }: Config): boolean => existsSync(path.join(stateDir, 'index.sqlite'));

/** Whether dataDir has the folder of either group, as even a tree that was never adopted does. */
export const hasCases = ({ dataDir }: Config): boolean =>
  ['P', 'N'].some((group) => existsSync(path.join(dataDir, group)));

/** Neither a configuration nor an earlier run says that a database belongs here. */
export const isNowhere = (config: Config, flag?: string): boolean =>
  configFileOf(flag) === undefined && !hasIndex(config);

/** How to reach the database that was probably meant. */
export function wayToDatabase(): string {
  const above = foldersUpFrom(process.cwd())
    .map((folder) => path.join(folder, DEFAULT_FILE))
    .find((file) => existsSync(file));
  return above
    ? `To use the one above this folder, add --config ${above}.`
    : `To use an existing one, go to its folder, or name its ${DEFAULT_FILE} with --config or SHOULDERDB_CONFIG.`;
}

/** Lends an empty state that is deleted afterwards, for a dry run where there is none. */
export async function withPassingState<T>(config: Config, work: (config: Config) => Promise<T>): Promise<T> {
  const stateDir = await mkdtemp(path.join(tmpdir(), 'shoulderdb-'));
  try {
    return await work({ ...config, stateDir });
  } finally {
    await rm(stateDir, { recursive: true, force: true });
  }
}
