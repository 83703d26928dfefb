export interface Fault {
  kind: 'missing' | 'changed' | 'stray' | 'unreadable' | 'unwritable' | 'disagreement';
  /** Relative to dataDir, or `index.sqlite` or `spool/…` for a file in stateDir. */
  path: string;
  message: string;
}

export const fault = (kind: Fault['kind'], path: string, message: string): Fault => ({ kind, path, message });

type Value = string | number | null | undefined;

/** Compares what `source` says, by field, with what the index says. A value that either lacks is no disagreement. */
export function disagreements(path: string, source: string, fields: Record<string, [Value, Value]>): Fault[] {
  return Object.entries(fields)
    .filter(([, [said, indexed]]) => (said ?? '') !== '' && (indexed ?? '') !== '' && said !== indexed)
    .map(([field, [said, indexed]]) =>
      fault('disagreement', path, `The ${field} is ${said} in ${source}, but ${indexed} in the index.`),
    );
}
