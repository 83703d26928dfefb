import path from 'node:path';
import { noteOf } from '../../curate/amend.js';
import { stackRow } from '../../pipeline/review/waiting.js';
import type { Findings } from '../../scase/types.js';
import type { Store } from '../../store/store.js';
import { readSeriesFile } from '../../store/tree/series-file.js';
import { casesOfPatient, type CaseEntry } from '../browse/cases.js';
import { findFiledSeries } from '../browse/filed.js';
import { NotFoundError } from '../errors.js';
import { stackId } from './decide.js';
import { reviewEntryOf, type ReviewEntry } from './list.js';

export interface WaitingSeries extends ReviewEntry {
  /** The patient's cases. */
  cases: CaseEntry[];
}

export interface FiledSeries {
  case: CaseEntry;
  folder: string;
  /** Null for an adopted series. */
  findings: Findings | null;
  note: string;
  /** The patient's cases. */
  cases: CaseEntry[];
}

export function waitingSeries(store: Store, id: string): WaitingSeries {
  const row = stackRow(store, stackId(id));
  return { ...reviewEntryOf(store, row), cases: casesOfPatient(store, row.ipp) };
}

export async function filedSeries(store: Store, folder: string): Promise<FiledSeries> {
  const { scase, row } = findFiledSeries(store, folder);
  const cases = casesOfPatient(store, scase.ipp);
  const file = row.adopted ? null : await readSeriesFile(path.join(store.dataDir, scase.path, row.folder));
  return {
    case: cases.find(({ id }) => id === scase.id)!,
    folder: row.folder,
    findings: file?.findings ?? null,
    note: await noteOf(store, scase, row),
    cases,
  };
}

export async function previewOf(store: Store, kind: string, id: string): Promise<Buffer> {
  const { fingerprint } = kind === 'review' ? stackRow(store, stackId(id)) : findFiledSeries(store, id).row;
  const png = await store.previews.read(fingerprint);
  if (!png) throw new NotFoundError('This series has no preview.');
  return png;
}
