import type { Config } from './schema.js';

/** The site's own words, and the kernels that it has named. */
export const keepWordsOf = ({ privacy, kernels }: Pick<Config, 'privacy' | 'kernels'>): string[] => [
  ...privacy.keepWords,
  ...Object.values(kernels).flatMap(({ sharp = [], smooth = [] }) => [...sharp, ...smooth]),
];
