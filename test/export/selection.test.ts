import { expect, it } from 'vitest';
import { select } from '../../src/app/export/selection.js';
import type { Ask } from '../../src/store/index/job-types.js';
import { nodeWith, study } from '../support/node.js';

it("narrows a list's row by its group, dates and study", async () => {
  const { store } = await nodeWith(study({ ipp: '700100', attributes: { StudyDate: '20240312' } }));
  const count = async (row: Partial<Ask>): Promise<number> =>
    (await select(store, { names: [], rows: [{ ipp: '700100', wish: {}, ...row }] })).series.length;
  expect(await count({ wish: { group: 'P' }, dates: { from: '2024-03-12', to: '2024-03-12' } })).toBe(1);
  expect(await count({ dates: { from: '2024-03-13', to: '2024-12-31' } })).toBe(0);
  expect(await count({ wish: { group: 'N' } })).toBe(0);
  expect([await count({ studyUid: '2.25.1' }), await count({ studyUid: '2.25.9' })]).toEqual([1, 0]);
});

it("refuses a name that is one patient's case and another's IPP, and takes the folder that it offers", async () => {
  const { store } = await nodeWith(study({ ipp: '700100' }), study({ ipp: 'P1', studyUid: '2.25.2' }));
  const folder = store.cases.get('P2')!.path;
  await expect(select(store, { names: ['P1'] })).rejects.toThrow(folder);
  expect((await select(store, { names: [folder] })).series).toMatchObject([{ caseId: 'P2' }]);
});
