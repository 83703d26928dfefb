/** What the pixels show on one topic. */
export interface Sight<T> {
  value: T | null;
  /** Enough by itself to be sure of, and to stand against a header. */
  strong: boolean;
  /** Sentences with figures. */
  evidence: string[];
}

export const sight = <T>(value: T | null, strong: boolean, ...evidence: string[]): Sight<T> => ({
  value,
  strong: strong && value !== null,
  evidence,
});
