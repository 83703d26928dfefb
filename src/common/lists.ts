/** Map.groupBy, which Node 20 lacks. */
export function groupBy<T, Key>(values: Iterable<T>, keyOf: (value: T) => Key): Map<Key, [T, ...T[]]> {
  const groups = new Map<Key, [T, ...T[]]>();
  for (const value of values) {
    const key = keyOf(value);
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

/** The groups of values whose keys have equal content, so that a key may be a list. */
export const groupsAlike = <T>(values: T[], keyOf: (value: T) => unknown): T[][] => [
  ...groupBy(values, (value) => JSON.stringify(keyOf(value))).values(),
];

/** Cuts a list wherever a value does not belong with the run before it. */
export function runsOf<T>(values: T[], belongs: (run: T[], value: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const value of values) {
    const run = runs.at(-1);
    if (run && belongs(run, value)) run.push(value);
    else runs.push([value]);
  }
  return runs;
}

export const pairsOf = <T>(values: T[]): [T, T][] => values.slice(1).map((value, index) => [values[index]!, value]);

export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
