import { causeOf } from '../store/errors.js';

export { causeOf, errorCode } from '../store/errors.js';
export { printable } from '../store/printable.js';

/** The command or the configuration is wrong, and nothing was done. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** By name, so that a front need not load the rooms that throw them. */
const USAGE_ERRORS = new Set(['UsageError', 'BadIppError', 'ChoiceError']);

export const isUsageError = (error: unknown): boolean => error instanceof Error && USAGE_ERRORS.has(error.name);

/** What was named is not there, or no longer. */
export class NotFoundError extends Error {
  override name = 'NotFoundError';
}

/** The cause of an error, without what an archive has said, which may name a patient. */
export const causeForLog = (error: unknown): string =>
  error instanceof Error && 'forLog' in error ? String(error.forLog) : causeOf(error);
