import { readFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { Store } from '../../src/store/store.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';

/** A second store on the same root stands for another process, or for the next start. */
export function openStore(root = scratch()) {
  const store = new Store(path.join(root, 'state'), path.join(root, 'data'));
  onTestFinished(() => store.close());
  return store;
}

export const reopen = (store: Store) => openStore(path.dirname(store.stateDir));

export function memoryLog() {
  const lines: string[] = [];
  const note = (message: string) => void lines.push(message);
  return { lines, info: note, warn: note, error: note };
}

export const auditOf = (store: Pick<Store, 'stateDir'>) =>
  readFileSync(path.join(store.stateDir, 'audit.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export const SERIES = { studyUid: '2.25.11', seriesUid: '2.25.12' };

/** Slices of one series as they cross the wire, without their file meta group. */
export const datasets = (count: number) =>
  writeSeries(scratch(), { ...SERIES, z: steps(count) })
    .map((file) => readFileSync(file))
    .map((bytes) => bytes.subarray(144 + bytes.readUInt32LE(140)));
