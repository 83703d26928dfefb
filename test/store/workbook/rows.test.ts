import { rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readCaseRows } from '../../../src/store/workbook/rows.js';
import { describeWith } from '../../support/needs.js';
import { openBooks } from './rig.js';

describeWith(['openpyxl'], 'reading the workbook', () => {
  it.each(['WINDOWS_EPOCH', 'MAC_EPOCH'])('takes cells and their text forms under %s', async (epoch) => {
    const { store, python } = await openBooks();
    python(`
b, s = new(); b.epoch = openpyxl.utils.datetime.${epoch}
s.append(['P555', 2, 918819, 'MD', date(1948, 3, 9), 'F', 'R', datetime.datetime(2018, 7, 26, 23, 30)])
s.append([None, 3])
s.append([' p 555', 4, "'918819", 'md', '09.03.1948', 'femme', 'Droite', 20180726])
s.append(['N1', 5, 7, 'AB', '03/09/1948', None, '?'])
s.append(['Total'])
s.insert_rows(1, 2); s['A1'] = 'Our cases'
b.save(file)`);
    const same = { id: 'P555', ipp: '918819', initials: 'MD', birthDate: '1948-03-09', sex: 'F', side: 'right' };
    expect(await readCaseRows(store.dataDir)).toMatchObject([
      { row: 4, ...same, ctDate: '2018-07-26', unread: [] },
      { row: 6, ...same, ctDate: '2018-07-26', unread: [] },
      { row: 7, id: 'N1', birthDate: '', side: null, unread: ['anonymity_birthDate', 'shoulder_side'] },
    ]);
  });

  it('tells no workbook from one that cannot be read', async () => {
    const { store, python, file } = await openBooks();
    expect(await readCaseRows(store.dataDir)).toBeNull();
    python(`b, s = new(); s.delete_cols(3); b.save(file)`);
    await expect(readCaseRows(store.dataDir)).rejects.toThrow('no column headed anonymity_IPP');
    writeFileSync(file, 'SCase_ID');
    await expect(readCaseRows(store.dataDir)).rejects.toThrow('damaged');
  });
});

it('reads back any IPP and birth date that was written', async () => {
  const { store, index, tell, file } = await openBooks();
  const ipp = fc.oneof(fc.stringMatching(/^\d{1,20}$/), fc.stringMatching(/^[A-Z=@<&][A-Za-z<>&é-]{1,20}$/));
  const day = fc.date({ min: new Date('1895-01-01'), max: new Date('2030-01-01'), noInvalidDate: true });
  const people = fc.array(fc.record({ ipp, birthDate: day.map((date) => date.toISOString().slice(0, 10)) }), {
    minLength: 1,
  });
  const property = fc.asyncProperty(people, async (written) => {
    rmSync(file, { force: true });
    store.cases.all().forEach(({ id }) => store.cases.delete(id));
    written.forEach((facts, n) => index(n + 1, facts));
    await tell('filed', 'P1');
    expect(await readCaseRows(store.dataDir)).toMatchObject(written);
  });
  await fc.assert(property, { seed: 5, numRuns: 20 });
});
