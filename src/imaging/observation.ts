/** What the pixels show on one topic. */
export interface Observation<T> {
  value: T | null;
  /** Enough by itself to be sure of, and to stand against a header. */
  strong: boolean;
  /** Sentences with figures. */
  evidence: string[];
}

export const observed = <T>(value: T | null, strong: boolean, ...evidence: string[]): Observation<T> => ({
  value,
  strong: strong && value !== null,
  evidence,
});
