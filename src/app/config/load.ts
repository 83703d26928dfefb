import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { parse } from 'yaml';
import type { z } from 'zod';
import { decodeText } from '../../common/decode-text.js';
import type { TlsFiles } from '../../dimse/tls/credentials.js';
import { causeOf } from '../../store/errors.js';
import { UsageError } from '../errors.js';
import { configSchema, type Config } from './schema.js';

export const DEFAULT_FILE = 'shoulderdb.yaml';
const MAX_BYTES = 1 << 20;
/** Text copied from a web page or an e-mail has no-break spaces where YAML needs plain ones. */
const PASTED_SPACE = /(?<=^[ \u00a0]{0,40}|[:,-])\u00a0/gm;

function describe(issue: z.core.$ZodIssue, above: PropertyKey[] = []): string[] {
  const keys = [...above, ...issue.path];
  const name = (...more: string[]): string => [...keys, ...more].join('.');
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => `${name(key)} is not a known key`);
  // Where one form of a union fitted on the outside, its complaints are the useful ones.
  const inner = issue.code === 'invalid_union' ? issue.errors.flat().filter((error) => error.path.length > 0) : [];
  if (inner.length > 0) return inner.flatMap((error) => describe(error, keys));
  const wantsKeys = issue.code === 'invalid_type' && ['object', 'record'].includes(issue.expected);
  return [`${name() || 'the file'} ${wantsKeys ? 'must hold `key: value` lines' : issue.message}`];
}

const isInside = (folder: string, parent: string): boolean => `${folder}${path.sep}`.startsWith(parent + path.sep);

/** Checks settings, and resolves their paths against `folder`. `source` names them in errors. */
export function configFrom(settings: unknown, folder: string, source: string): Config {
  const refuse = (faults: string[]): never => {
    throw new UsageError(
      `In ${source}: ${faults.join('; ')}. The file that \`shoulderdb init\` writes shows every key.`,
    );
  };
  const { data: config, error } = configSchema.safeParse(settings);
  if (!config) return refuse(error.issues.flatMap((issue) => describe(issue)));
  const resolve = (given: string): string => path.resolve(folder, given.replace(/^~(?=$|\/)/, homedir()));
  const [dataDir, stateDir] = [resolve(config.dataDir), resolve(config.stateDir)];
  if (isInside(stateDir, dataDir)) refuse(['stateDir holds names, so it must not be inside dataDir']);
  for (const { tls } of [config.scp, config.web, ...Object.values(config.peers)]) {
    const files: TlsFiles = tls ?? {};
    for (const part of ['cert', 'key', 'ca'] as const) files[part] &&= resolve(files[part]);
  }
  for (const peer of Object.values(config.peers)) {
    for (const key of ['passwordFile', 'tokenFile'] as const) peer[key] &&= resolve(peer[key]);
  }
  return { ...config, dataDir, stateDir };
}

function readSettings(file: string): unknown {
  try {
    if (statSync(file).size > MAX_BYTES) throw new Error('it is larger than 1 MB');
    return parse(decodeText(readFileSync(file)).replace(PASTED_SPACE, ' '), { merge: true, logLevel: 'error' });
  } catch (error) {
    const cause = causeOf(error).replace(/:?\n[^]*/, '');
    throw new UsageError(`${file} cannot be read: ${cause}. Correct it, or write a new one with \`shoulderdb init\`.`);
  }
}

/** The file that the flag or the environment names, if either does. */
export const namedConfigFile = (flag?: string): string | undefined =>
  flag ?? (process.env.SHOULDERDB_CONFIG || undefined);

export function loadConfig(flag?: string): Config {
  const file = namedConfigFile(flag) ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  if (file === undefined) return configFrom({}, '.', 'the defaults');
  return configFrom(readSettings(file), path.dirname(file), file);
}
