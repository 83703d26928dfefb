export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const mean = (values: number[]): number => sum(values) / values.length;

/** Which value stands for a place that falls between two. */
type Rounding = 'nearest' | 'down';

/** The value below which that share of the list lies, or NaN where there are no values. */
export function quantile(values: number[], share: number, rounding: Rounding = 'nearest'): number {
  const place = (values.length - 1) * share;
  return Float64Array.from(values).sort()[rounding === 'down' ? Math.floor(place) : Math.round(place)] ?? NaN;
}

export const median = (values: number[], rounding?: Rounding): number => quantile(values, 0.5, rounding);

export const between = (value: number, [from, to]: readonly [number, number]): boolean => value >= from && value <= to;

export const percent = (share: number): string => `${Math.round(100 * Math.max(0, share))}%`;

/** Up to `count` whole numbers below `length`, evenly spread and clear of both ends. */
export const spread = (length: number, count: number): number[] => [
  ...new Set(Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * length) / count))),
];
