import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { onTestFinished } from 'vitest';
import { casePath } from '../../../src/scase/names.js';
import type { CaseRow } from '../../../src/store/index/cases.js';
import type { ScanFacts } from '../../../src/store/index/scan-facts.js';
import { Store } from '../../../src/store/store.js';
import { openTree } from '../../../src/store/tree/open.js';
import { applyWorkbookEdits, queueWorkbookEdit } from '../../../src/store/workbook/queue.js';
import { INVENTORY_PATH, WORKBOOK_PATH } from '../../../src/store/workbook/rows.js';
import { PYTHON } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';

const PRELUDE = `
import csv, datetime, json, sys, openpyxl
from datetime import date
file = sys.argv[1]
HEAD = 'SCase_ID SCase_idx anonymity_IPP anonymity_initials anonymity_birthDate patient_gender shoulder_side CT_date'.split()
def new():
    book = openpyxl.Workbook(); book.active.title = 'SCaseImport'; book.active.append(HEAD)
    return book, book.active
def load(**options):
    book = openpyxl.load_workbook(file, **options)
    return book, book['SCaseImport']
def say(value): print(json.dumps(value, default=lambda day: 'date ' + day.isoformat()[:10]))
`;

/** An index and an empty tree, with openpyxl as the people who edit the workbook. */
export async function openBooks() {
  const store = new Store(scratch(), scratch());
  onTestFinished(() => store.close());
  await openTree(store);
  const file = path.join(store.dataDir, WORKBOOK_PATH);
  mkdirSync(path.dirname(file), { recursive: true });
  const python = (code: string) =>
    JSON.parse(execFileSync(PYTHON, ['-W', 'error::UserWarning', '-c', PRELUDE + code, file]).toString() || 'null');

  function index(number: number, facts: Partial<CaseRow> = {}, scan: Partial<ScanFacts> = {}) {
    const named = { id: `P${number}`, ipp: String(918800 + number), ...facts };
    const person = { issuer: '', birthDate: '1948-03-09', sex: 'F', initials: 'MD', side: 'right' as const };
    store.cases.save({ group: 'P', number, path: casePath(named), ...person, ...named });
    const scanner = { manufacturer: 'GE', model: 'VCT', kernel: 'BONE', kvp: 120 };
    const geometry = { pixelSpacing: 0.351562, sliceThickness: 0.625, stepMm: 0.5 };
    store.cases.saveSeries(
      {
        ...{ caseId: named.id, folder: `CT-${named.id}-1`, label: '1', studyUid: '1.2', seriesUid: `1.2.${number}` },
        ...{ slices: 137, date: '2018-07-26', adopted: false, fingerprint: '' },
        seriesClass: { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false },
        scan: { ...scanner, ...geometry, studyDate: '2018-07-25', acquisitionDate: '2018-07-26', ...scan },
      },
      null,
    );
  }
  function tell(kind: 'filed' | 'side' | 'removed', ...caseIds: string[]) {
    for (const caseId of caseIds) {
      const { ipp } = store.cases.get(caseId) ?? {};
      if (kind === 'removed') store.cases.delete(caseId);
      queueWorkbookEdit(store, { kind, caseId, ipp });
    }
    return applyWorkbookEdits(store);
  }
  return {
    ...{ store, file, python, index, tell },
    inventory: path.join(store.dataDir, INVENTORY_PATH),
    /** Below the headings. Read-only mode trusts the sheet's stated size. */
    rows: (): unknown[][] => python('say(list(load(read_only=True)[1].values)[1:])'),
    saveParts: (parts: Record<string, string>) =>
      writeFileSync(
        file,
        zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))),
      ),
    parts: () =>
      Object.fromEntries(
        Object.entries(unzipSync(readFileSync(file))).map(([name, bytes]) => [name, strFromU8(bytes)]),
      ),
  };
}
