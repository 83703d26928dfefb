import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { casePath, ctFolderName } from '../../src/scase/names.js';
import { Store } from '../../src/store/store.js';
import { openTree } from '../../src/store/tree/open.js';
import { applyWorkbookEdits, queueWorkbookEdit } from '../../src/store/workbook/queue.js';

const SCAN = {
  manufacturer: 'GE',
  model: '',
  kernel: 'BONE',
  kvp: 120,
  pixelSpacing: 0.5,
  sliceThickness: 1,
  stepMm: 1,
  studyDate: '2020-01-01',
  acquisitionDate: '',
};

/** Indexed cases with three CT folders each, and their workbook. The folders are empty, since filing does not look inside. */
export const fillTree =
  (count: number) =>
  async ({ folder }: { folder: string }): Promise<void> => {
    const store = new Store(path.join(folder, 'state'), path.join(folder, 'data'));
    await openTree(store);
    store.db.transaction(() => {
      for (let number = 1; number <= count; number++) {
        const named = { id: `P${number}`, ipp: String(100_000 + number) };
        const identity = { issuer: '', birthDate: '1950-01-01', sex: 'F', initials: 'AB' };
        store.cases.save({ ...named, ...identity, group: 'P', number, side: 'left', path: casePath(named) });
        for (const label of ['1', '21', '31']) {
          const series = {
            caseId: named.id,
            folder: ctFolderName(named, label),
            label,
            studyUid: `2.25.${number}`,
            seriesUid: `2.25.${number}.${label}`,
          };
          const seriesClass = { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false } as const;
          store.cases.saveSeries(
            { ...series, slices: 300, date: SCAN.studyDate, seriesClass, adopted: true, scan: SCAN, fingerprint: '' },
            null,
          );
          mkdirSync(path.join(store.dataDir, casePath(named), series.folder), { recursive: true });
        }
      }
      queueWorkbookEdit(store, { kind: 'filed', caseId: 'P1' });
    });
    await applyWorkbookEdits(store);
    store.close();
  };
