export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const mean = (values: number[]): number => sum(values) / values.length;

/** The value below which that share of the list lies: the lower one where it falls between two, and NaN for no values. */
export const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)] ?? NaN;

export const median = (values: number[]): number => quantile(values, 0.5);

export const between = (value: number, [from, to]: readonly [number, number]): boolean => value >= from && value <= to;

export const percent = (share: number): string => `${Math.round(100 * Math.max(0, share))}%`;

/** Up to `count` whole numbers below `length`, evenly spread and clear of both ends. */
export const spread = (length: number, count: number): number[] => [
  ...new Set(Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * length) / count))),
];
