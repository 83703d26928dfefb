import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { readCaseRows } from '../../../src/store/workbook/rows.js';
import { describeWith, SHARED } from '../../support/needs.js';
import { libreOffice } from './calc.js';
import { openBooks } from './rig.js';

const SLOW = 180_000;

describeWith(['openpyxl', 'libreoffice-calc', 'real CT'], "the lab's workbook in LibreOffice", () => {
  it('counts, calculates and formats a new case like the others', { timeout: SLOW }, async () => {
    const { store, index, tell, python, file } = await openBooks();
    writeFileSync(file, readFileSync(path.join(SHARED, 'cases/files/SCaseImport-libreoffice.xlsx')));
    const results = () =>
      python(`b, s = load(data_only=True)
say([[c.value for c in b['Résumé']['B'][1:]], [c.value for c in s['I'][1:]], s['J5'].value])`);
    index(4);
    await tell('filed', 'P4');
    expect(results()).toEqual([[null, null, null, null], [74, 73, 72, null], null]);
    expect((await readCaseRows(store.dataDir))?.map(({ id }) => id)).toEqual(['P1', 'P2', 'P3', 'P4']);
    libreOffice()(file);
    expect(results()).toEqual([[4, 4, 72.25, 500102], [74, 73, 72, 70], 'P4-918804']);
    expect(
      python(`b, s = load(); t = s.tables['Cas']
say([t.ref, t.autoFilter.ref, [str(f.sqref) for f in s.conditional_formatting], str(s.data_validations.dataValidation[0].sqref),
  s['G5'].style_id == s['G4'].style_id, s['K5'].value, b['Résumé'].auto_filter.ref])`),
    ).toEqual(['A1:K5', 'A1:K5', ['G2:G5'], 'G2:G5', true, null, 'A1:B5']);
  });
});

describeWith(['openpyxl', 'libreoffice-calc'], 'stored results', () => {
  it('go where a change reaches them, stay elsewhere, and come back right', { timeout: SLOW }, async () => {
    const { index, tell, python, file } = await openBooks();
    const save = libreOffice();
    python(`
from openpyxl.workbook.defined_name import DefinedName
b, s = new()
for n in (1, 2, 3): s.append([f'P{n}', n + 1, 918800 + n, 'MD', date(1948, 3, 9), 'F', 'L', date(2018, 7, 26), f'=G{n + 1}&"!"'])
b.defined_names.append(DefinedName('sides', attr_text='SCaseImport!$G$2:$G$4'))
m = b.create_sheet("Lab's sums")
for formula in ['A2*10', 'COUNTIF(sides,"L")', 'SCaseImport!I2', 'SCaseImport!I3', 'COUNTA(INDIRECT("SCaseImport!A:A"))', '"SCaseImport!G2"']:
    m.append(['=' + formula])
m['A7'] = '=SCaseImport!G2:G3'; m.formula_attributes['A7'] = {'t': 'array', 'ref': 'A7:A8'}
s['K1'] = "='Lab''s sums'!A1+1"
b.save(file)`);
    const results = () =>
      python(`b, s = load(data_only=True); m = b["Lab's sums"]
say([m.cell(n, 1).value for n in range(1, 9)] + [s['K1'].value])`);
    save(file);
    expect(results()).toEqual([30, 3, 'L!', 'L!', 4, 'SCaseImport!G2', 'L', 'L', 31]);
    index(1);
    await tell('side', 'P1');
    expect(results()).toEqual([null, null, null, 'L!', null, 'SCaseImport!G2', null, null, null]);
    save(file);
    expect(results()).toEqual([20, 2, 'R!', 'L!', 4, 'SCaseImport!G2', 'R', 'L', 21]);
    index(3);
    [4, 5].forEach((n) => index(n, { side: 'left' }));
    await tell('filed', 'P4', 'P5');
    save(file);
    expect(results()).toEqual([40, 4, 'R!', 'L!', 6, 'SCaseImport!G2', 'R', 'L', 41]);
    await tell('removed', 'P3');
    save(file);
    expect(results()).toEqual([30, 3, 'R!', 'L!', 5, 'SCaseImport!G2', 'R', 'L', 31]);
  });
});
