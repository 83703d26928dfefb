import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { parse, YAMLError } from 'yaml';
import type { z } from 'zod';
import { decodeText } from '../../common/decode-text.js';
import { faultOfPath, isWithin, resolveFrom } from '../../common/paths.js';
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

/** Checks settings, and resolves their paths against `folder`. `source` names them in errors. */
export function configFrom(settings: unknown, folder: string, source: string): Config {
  const refuse = (faults: string[]): never => {
    throw new UsageError(
      `In ${source}: ${faults.join('; ')}. The file that \`shoulderdb init\` writes shows every key.`,
    );
  };
  const { data: config, error } = configSchema.safeParse(settings);
  if (!config) return refuse(error.issues.flatMap((issue) => describe(issue)));
  const resolve = (key: string, given: string): string => {
    const [fault, resolved] = [faultOfPath(given), resolveFrom(folder, given)];
    if (!fault) return resolved;
    const made = existsSync(resolved) ? ` What was written under that name is in ${resolved}; move it there.` : '';
    throw new UsageError(`In ${source}: ${key} ${fault}.${made}`);
  };
  const [dataDir, stateDir] = [resolve('dataDir', config.dataDir), resolve('stateDir', config.stateDir)];
  if (isWithin(stateDir, dataDir)) refuse(['stateDir holds names, so it must not be inside dataDir']);
  const peers = Object.entries(config.peers).map(([name, peer]) => [`peers.${name}`, peer] as const);
  for (const [owner, { tls }] of [['scp', config.scp] as const, ['web', config.web] as const, ...peers]) {
    const files: TlsFiles = tls ?? {};
    for (const part of ['cert', 'key', 'ca'] as const) files[part] &&= resolve(`${owner}.tls.${part}`, files[part]);
  }
  for (const [owner, peer] of peers) {
    for (const key of ['passwordFile', 'tokenFile'] as const) peer[key] &&= resolve(`${owner}.${key}`, peer[key]);
  }
  return { ...config, dataDir, stateDir };
}

const YAML_ADVICE: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: 'Between double quotes a backslash changes the next letter. Use single quotes, or forward slashes',
  DUPLICATE_KEY: 'That key is there twice. Keep one',
};

function readSettings(file: string): unknown {
  try {
    if (statSync(file).size > MAX_BYTES) throw new Error('it is larger than 1 MB');
    return parse(decodeText(readFileSync(file)).replace(PASTED_SPACE, ' '), { merge: true, logLevel: 'error' });
  } catch (error) {
    const cause = causeOf(error).replace(/:?\n[^]*/, '');
    const advice = error instanceof YAMLError ? YAML_ADVICE[error.code] : undefined;
    throw new UsageError(
      `${file} cannot be read: ${cause}. ${advice ?? 'Correct it, or write a new one with `shoulderdb init`'}.`,
    );
  }
}

/** The file that the flag or the environment names, if either does. */
export const namedConfigFile = (flag?: string): string | undefined =>
  flag ?? (process.env.SHOULDERDB_CONFIG || undefined);

/** The file that holds the configuration, or undefined where the defaults hold. */
export const configFileOf = (flag?: string): string | undefined =>
  namedConfigFile(flag) ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);

export function loadConfig(flag?: string): Config {
  const file = configFileOf(flag);
  if (file === undefined) return configFrom({}, '.', 'the defaults');
  return configFrom(readSettings(file), path.dirname(file), file);
}
