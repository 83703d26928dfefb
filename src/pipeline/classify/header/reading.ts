/** What a header says on one topic, and how firmly, so that other evidence can be weighed against it. */
export interface Reading<T> {
  value: T | null;
  /**
   * stated: said clearly. hint: said vaguely. conflict: said both ways.
   * silent: not said, and the value is null.
   */
  strength: 'stated' | 'hint' | 'conflict' | 'silent';
  /** Sentences that quote only recognised words. */
  evidence: string[];
}

export const reading = <T>(value: T | null, strength: Reading<T>['strength'], ...evidence: string[]): Reading<T> => ({
  value,
  strength,
  evidence,
});
