import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { EXAMPLE_CONFIG } from '../../common/package-files.js';
import { errorCode } from '../../store/errors.js';
import { DEFAULT_FILE, loadConfig, namedConfigFile } from './load.js';

/** Writes the commented configuration, never over an existing one, and says how a PACS reaches this node. */
export async function init(flag?: string): Promise<{ file: string; aeTitle: string; host: string; port: number }> {
  const file = path.resolve(namedConfigFile(flag) ?? DEFAULT_FILE);
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, await readFile(EXAMPLE_CONFIG), { flag: 'wx' }).catch((error: unknown) => {
    if (errorCode(error) !== 'EEXIST') throw error;
    throw new Error(`${file} exists already, and is left as it is. Edit it, or name a new file with --config.`);
  });
  const { aeTitle, port } = loadConfig(file).scp;
  return { file, aeTitle, host: hostname(), port };
}
