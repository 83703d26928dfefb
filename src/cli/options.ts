import type { Argv } from 'yargs';
import { groupIn, sideIn, type Group, type Side } from '../app/config/sides.js';

export { configOf } from './site.js';

export interface CommonOptions {
  config: string | undefined;
  json: boolean | undefined;
}

export type Program = Argv<CommonOptions>;

/** The positional arguments that take several values. */
const LISTS = new Set(['_', 'ipp', 'path', 'names', 'ids']);

/** Neither value of a flag that is given twice is safe to assume. */
export function refuseRepeats(options: Record<string, unknown>): true | string {
  const repeated = Object.keys(options).find((name) => !LISTS.has(name) && Array.isArray(options[name]));
  return repeated === undefined || `--${repeated} is given more than once`;
}

export const PEER_OPTION = {
  peer: { type: 'string', requiresArg: true, describe: 'The peer to ask (the first one configured)' },
} as const;

/** Reads a flag's value as a list's cell is read. */
const wordOf =
  <Value>(flag: string, read: (text: string) => Value | undefined, known: string) =>
  (text: string | string[]): Value => {
    if (Array.isArray(text)) throw new Error(`--${flag} is given more than once`);
    const value = read(String(text));
    if (value === undefined) throw new Error(`--${flag} takes ${known}, not "${text}"`);
    return value;
  };

export const WISH_OPTIONS = {
  group: {
    type: 'string',
    requiresArg: true,
    coerce: wordOf('group', groupIn, 'P or N'),
    describe: 'P (pathologic) or N (normal)',
  },
  side: {
    type: 'string',
    requiresArg: true,
    coerce: wordOf('side', sideIn, 'L, R or B, or a word such as left or droite'),
    describe: 'The shoulder of interest: L, R or B, or a word such as left or droite',
  },
} as const;

/** Leaves out what was not given, so that it overrides nothing. */
export function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

interface Wished {
  group?: Group;
  side?: Side;
}

export const wishOf = ({ group, side }: Wished): Wished => given({ group, side });
