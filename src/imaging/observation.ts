/** What the pixels show on one topic. */
export interface Observation<T> {
  /** The likeliest reading, or null where there is not even a guess. */
  value: T | null;
  /** Every other reading lost. */
  strong: boolean;
  /** Where none won: the readings that the image shows well enough for other evidence to choose one. */
  allows: T[];
  /** Sentences with figures. */
  evidence: string[];
}

export const certain = <T>(value: T, ...evidence: string[]): Observation<T> => ({
  value,
  strong: true,
  allows: [value],
  evidence,
});

export const undecided = <T>(guess: T | null, allows: T[], ...evidence: string[]): Observation<T> => ({
  value: guess,
  strong: false,
  allows,
  evidence,
});
