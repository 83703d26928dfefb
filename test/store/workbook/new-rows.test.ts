import { expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { openBooks } from './rig.js';

const SHEET = 'xl/worksheets/sheet1.xml';

/** Four cases in rows 2 to 5, changed by `edits`, and P9 ready to be filed. */
async function fourCases(edits: string) {
  const books = await openBooks();
  books.python(`
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table
b, s = new()
for n in range(1, 5): s.append([f'P{n}', n + 1, 918800 + n, 'MD', date(1948, 3, 9), 'F', 'R', date(2018, 7, 26)])
def down(column, text, rows=range(2, 6)):
    s[column + '1'] = column
    for n in rows: s[f'{column}{n}'] = text.replace('@', str(n))
def name(name, text): b.defined_names.append(DefinedName(name, attr_text=text))
${edits}
b.save(file)`);
  books.index(9);
  const editSheet = (edit: (xml: string) => string) =>
    books.saveParts({ ...books.parts(), [SHEET]: edit(books.parts()[SHEET]!) });
  const own = (row: number): unknown[] => books.rows()[row - 2]!.slice(8);
  return { ...books, editSheet, own };
}

describeWith(['openpyxl'], 'a new row', () => {
  it('gets the formulas that were filled down, and no correction or one-off', async () => {
    const { tell, own } = await fourCases(`
down('I', '=H@-E@+$B$2'); s['I5'] = 70
down('J', '=A@'); s['J5'] = '=A5&"checked"'
down('K', '=C@', [5])
down('L', '=A@'); down('L', '=C@', [4, 5])
down('M', '=A@'); s['M6'] = '=1'
down('N', 'typed')`);
    await tell('filed', 'P9');
    expect(own(6)).toEqual(['=H6-E6+$B$2', '=A6', null, '=C6', '=1', null]);
    expect(own(5)).toEqual([70, '=A5&"checked"', '=C5', '=C5', '=A5', 'typed']);
  });

  it('gets formulas that Excel stored once for a column, and array formulas', async () => {
    const { tell, own, parts } = await fourCases(`
down('I', '='); down('J', '=SUM(B@:C@*2)')
for n in range(2, 6):
    s[f'I{n}'].data_type = 'f'
    s.formula_attributes[f'I{n}'] = {'t': 'shared', 'si': '0'}
    s.formula_attributes[f'J{n}'] = {'t': 'array', 'ref': f'J{n}'}
s['I2'] = '=A2&$A$1'; s.formula_attributes['I2']['ref'] = 'I2:I5'`);
    await tell('filed', 'P9');
    expect(own(6)[0]).toBe('=A6&$A$1');
    expect(parts()[SHEET]).toContain('<f t="array" ref="J6">SUM(B6:C6*2)</f>');
  });

  it("gets the formats that the rows share, and not one row's highlight or hiding", async () => {
    const { tell, python } = await fourCases(`
for n in range(2, 6):
    s[f'A{n}'].font = Font(bold=True); s[f'E{n}'].number_format = 'dd.mm.yyyy'; s[f'J{n}'].number_format = '0.0'
    s.row_dimensions[n].height = 30; s.row_dimensions[n].hidden = True
s['D5'].font = Font(bold=True); s['F6'].font = Font(italic=True)`);
    await tell('filed', 'P9');
    expect(
      python(`s = load()[1]; r = s.row_dimensions[6]
say([s['A6'].font.b, s['D6'].font.b, s['F6'].font.i, s['E6'].number_format, s['J6'].number_format, r.height, r.hidden])`),
    ).toEqual([true, false, true, 'dd.mm.yyyy', '0.0', 30, false]);
  });

  it('joins the filter, rules and names that cover the list, and no others', async () => {
    const { tell, parts, editSheet } = await fourCases(`
s.auto_filter.ref = 'A1:H3'; s.auto_filter.add_sort_condition('C2:C3')
for cells in ['C2:C5', 'D5', 'E2:E3', 'F2:F99', 'G2:G3 G5']:
    s.conditional_formatting.add(cells, FormulaRule(['COUNTIF($C$2:$C$5,C2)>1']))
for cells in ['F2:F5', 'G2:G5', 'G6:G9']: s.add_data_validation(DataValidation(sqref=cells))
m = b.create_sheet('Mine'); m.add_data_validation(DataValidation(sqref='A2:A5', type='list', formula1='SCaseImport!$A$2:$A$5'))
name('ids', 'SCaseImport!$A$2:$A$5'); name('late', 'SCaseImport!$A$4:$A$5'); name('early', 'SCaseImport!$A$2:$A$3')
name('mine', 'Mine!$A$2:$A$5')`);
    const newer = '<x:dataValidation xmlns:x="x"><x:sqref>D2:D5</x:sqref></x:dataValidation>';
    editSheet((xml) => xml.replace('</worksheet>', `<extLst><ext>${newer}</ext></extLst>$&`));
    await tell('filed', 'P9');
    const after = parts();
    expect(after[SHEET]!.match(/(?<=sqref[=>]"?)[^"<]+(?=["<])/g)!.slice(1)).toEqual([
      ...['C2:C6', 'D5', 'E2:E3', 'F2:F99', 'G2:G3 G5:G6'],
      ...['F2:F6', 'G2:G5', 'G6:G9', 'D2:D6'],
    ]);
    expect(after[SHEET]).toMatch(/autoFilter ref="A1:H6".*sortCondition[^>]*"C2:C6".*COUNTIF\(\$C\$2:\$C\$6,C2\)/);
    expect(after['xl/worksheets/sheet2.xml']).toMatch(/sqref="A2:A5".*SCaseImport!\$A\$2:\$A\$6/);
    expect(after['xl/workbook.xml']!.replaceAll('$', '').match(/(?<=!)[\w:]+/g)).toEqual([
      ...['A2:A6', 'A4:A5', 'A2:A3', 'A2:A5', 'A1:H6'],
    ]);
  });

  it('brings along the cases that its table had missed, and leaves a table beside it alone', async () => {
    const { tell, python, own } = await fourCases(`
down('I', '=Cas[[#This Row],[SCase_ID]]', [2, 3]); s['I4'] = 'typed'; down('K', 'x')
s.add_table(Table(displayName='Cas', ref='A1:I3')); s.add_table(Table(displayName='Codes', ref='K1:K5'))`);
    await tell('filed', 'P9');
    expect(python('say([t.ref for t in load()[1].tables.values()])')).toEqual(['A1:I6', 'K1:K5']);
    expect([4, 5, 6].map((row) => own(row)[0])).toEqual(['typed', ...Array(2).fill('=Cas[[#This Row],[SCase_ID]]')]);
  });

  it.each([
    [
      'a row of totals',
      "s['B6'] = '=SUM(B2:B5)'; s.add_table(Table(displayName='Cas', ref='A1:J6', totalsRowCount=1))",
      7,
      'A1:J6',
    ],
    ['merged cells', "s.merge_cells('J6:K6'); s.add_table(Table(displayName='Cas', ref='A1:J5'))", 6, 'A1:J5'],
  ])('stays outside a table that ends in %s', async (_, edits, row, range) => {
    const { tell, python, rows, own } = await fourCases(
      `down('I', '=A@'); down('J', '=Cas[[#This Row],[I]]'); ${edits}`,
    );
    await tell('filed', 'P9');
    expect([rows()[row - 2]![0], ...own(row).slice(0, 2)]).toEqual(['P9', `=A${row}`, null]);
    expect(python(`say(load()[1].tables['Cas'].ref)`)).toBe(range);
  });

  it('joins the ranges across a blanked row, which stays blank', async () => {
    const { tell, python, own } = await fourCases(`down('I', '=A@'); s.add_table(Table(displayName='Cas', ref='A1:I5'))
s.add_data_validation(DataValidation(sqref='G2:G5'))`);
    await tell('removed', 'P4');
    await tell('filed', 'P9');
    expect([own(5), own(6)]).toEqual([[null], ['=A6']]);
    expect(
      python(`s = load()[1]; say([s.tables['Cas'].ref, str(s.data_validations.dataValidation[0].sqref)])`),
    ).toEqual(['A1:I6', 'G2:G6']);
  });

  it("keeps the results of other rows' formulas, and a calculated ID", async () => {
    const { tell, index, python, editSheet } = await fourCases(`
s['A2'] = '=INDIRECT("Z1")'; down('I', '=Cas[[#This Row],[J]]'); down('J', '=B@'); down('K', '=COUNT(Cas[SCase_idx])')
s.add_table(Table(displayName='Cas', ref='A1:K5'))`);
    editSheet((xml) => xml.replace(/><f>(.*?)<\/f><v ?(\/>|><\/v>)/g, ' t="str"><f>$1</f><v>P1</v>'));
    index(1);
    await tell('filed', 'P9');
    await tell('filed', 'P1');
    expect(python(`s = load(data_only=True)[1]; say([s.max_row] + [s[c + '2'].value for c in 'AIJK'])`)).toEqual([
      6,
      'P1',
      'P1',
      'P1',
      null,
    ]);
  });
});
