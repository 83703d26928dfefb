export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Cuts a list wherever an item does not belong with the run before it. */
export function runsOf<T>(items: T[], belongs: (run: T[], item: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && belongs(run, item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

export const pairsOf = <T>(items: T[]): [T, T][] => items.slice(1).map((item, index) => [items[index]!, item]);

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The value below which that share of the list lies; 0 for an empty list. */
export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? 0;

export const median = (values: number[]): number => quantile(values, 0.5);

export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
