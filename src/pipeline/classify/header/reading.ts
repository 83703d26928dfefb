import type { Finding } from '../../../scase/types.js';

/** What a header says on one topic, and how firmly, so that other evidence can be weighed against it. */
export interface Reading<T> {
  value: T | null;
  /**
   * stated: said clearly. hint: said vaguely. conflict: said both ways.
   * assumed: taken for granted, for want of a statement. silent: not said, and the value is null.
   */
  strength: 'stated' | 'hint' | 'conflict' | 'assumed' | 'silent';
  /** Sentences that quote only recognised words. */
  evidence: string[];
}

export const reading = <T>(value: T | null, strength: Reading<T>['strength'], ...evidence: string[]): Reading<T> => ({
  value,
  strength,
  evidence,
});

export const findingOf = <T>({ value, strength, evidence }: Reading<T>): Finding<T> => ({
  value,
  sure: value !== null && (strength === 'stated' || strength === 'assumed'),
  evidence,
});
