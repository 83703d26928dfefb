import type { Argv } from 'yargs';
import type { Config } from '../app/config/schema.js';
import { SIDE_LETTERS, sideOf, type SideLetter } from '../app/config/sides.js';

export interface CommonOptions {
  config: string | undefined;
  json: boolean | undefined;
}

export type Program = Argv<CommonOptions>;

export async function configOf({ config }: CommonOptions): Promise<Config> {
  return (await import('../app/config/load.js')).loadConfig(config);
}

/** The positional arguments that take several values. */
const LISTS = new Set(['_', 'ipp', 'path', 'names']);

/** Neither value of a flag that is given twice is safe to assume. */
export function refuseRepeats(options: Record<string, unknown>): true | string {
  const repeated = Object.keys(options).find((name) => !LISTS.has(name) && Array.isArray(options[name]));
  return repeated === undefined || `--${repeated} is given more than once`;
}

export const PEER_OPTION = {
  peer: { type: 'string', requiresArg: true, describe: 'The peer to ask (the first one configured)' },
} as const;

export const WISH_OPTIONS = {
  group: { choices: ['P', 'N'], describe: 'Pathologic or normal' },
  side: { choices: SIDE_LETTERS, describe: 'The shoulder of interest: left, right or both' },
} as const;

/** Leaves out what was not given, so that it overrides nothing. */
export function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

export function wishOf({ group, side }: { group?: 'P' | 'N'; side?: SideLetter }): {
  group?: 'P' | 'N';
  side?: ReturnType<typeof sideOf>;
} {
  return given({ group, side: side && sideOf(side) });
}
