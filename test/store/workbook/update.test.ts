import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { applyWorkbookEdits, queuedWorkbookEdits } from '../../../src/store/workbook/queue.js';
import { describeWith } from '../../support/needs.js';
import { openBooks } from './rig.js';

const row = (n: number, at: number) => [`P${n}`, at, 918800 + n, 'MD', 'date 1948-03-09', 'F', 'R', 'date 2018-07-26'];
const SHEET = 'xl/worksheets/sheet1.xml';
const TYPES = '[Content_Types].xml';

describeWith(['openpyxl'], 'the workbook', () => {
  it('is made with a row for every case, numbers where no digit is lost, and no formula', async () => {
    const { index, tell, rows, python, inventory } = await openBooks();
    const ipps = ['00123', '1234567890123456', '123456789012345', '=1+1', 'a<&\u0001b'];
    index(1, {}, { model: '=cmd|x' });
    ipps.forEach((ipp, n) => index(n + 2, { ipp, birthDate: '' }, { acquisitionDate: '' }));
    await tell('filed', 'P1');
    const [first, ...others] = rows();
    expect(first).toEqual(row(1, 2));
    expect(others.map((cells) => cells[2])).toEqual([...ipps.slice(0, 2), 123456789012345, '=1+1', 'a<&_x0001_b']);
    expect(others[0]!.slice(4)).toEqual([null, 'F', 'R', 'date 2018-07-25']);
    expect(python(`s = load()[1]; say([s['C6'].data_type, s['C6'].quotePrefix, s['C5'].number_format])`)).toEqual([
      's',
      true,
      '0',
    ]);
    const listed = python(`say(list(csv.DictReader(open(${JSON.stringify(inventory)}, encoding='utf-8-sig'))))`);
    expect(listed).toHaveLength(6);
    expect(listed[0]).toMatchObject({
      SCase_ID: 'P1',
      model: "'=cmd|x",
      kV: '120',
      slices: '137',
      anatomy: 'shoulder',
    });
  });

  it('keeps hand edits, styles, formulas and other sheets, and fills only empty cells', async () => {
    const { index, tell, rows, python, parts, file } = await openBooks();
    python(`
b, s = new()
s.append(['P2', 2, '0918802', 'XY', None, 'M', 'L', '26.07.2018', 'a\\u2028note'])
s.append(['P3', 3, 555])
s['E2'].font = openpyxl.styles.Font(bold=True)
s['A2'].comment = openpyxl.comments.Comment('ask', 'me')
for n in (4, 5): s[f'J{n}'] = f'=A{n}'
b.create_sheet('Mine', 0)['A1'] = '=SCaseImport!C2'
b.save(file)`);
    chmodSync(file, 0o664);
    const before = parts();
    [1, 2, 3].forEach((n) => index(n));
    await tell('filed', 'P1', 'P2', 'P3', 'P1');
    expect(rows().slice(0, 3)).toEqual([
      ['P2', 2, '0918802', 'XY', 'date 1948-03-09', 'M', 'L', '26.07.2018', 'a\u2028note', null],
      ['P3', 3, 555, ...Array(7).fill(null)],
      [...row(1, 4), null, '=A4'],
    ]);
    const after = parts();
    expect(
      Object.keys(before)
        .filter((name) => before[name] !== after[name])
        .sort(),
    ).toEqual(['xl/styles.xml', 'xl/worksheets/sheet2.xml']);
    expect(python(`s = load()[1]; say([s['E2'].font.b, s['A2'].comment.text])`)).toEqual([true, 'ask']);
    expect(statSync(file).mode & 0o777).toBe(0o664);
    await tell('side', 'P2');
    expect(rows()[0]![6]).toBe('R');
    index(4);
    await tell('filed', 'P4');
    expect(parts()['xl/styles.xml']).toBe(after['xl/styles.xml']);
  });

  it('counts days from 1904 where the workbook does, and follows moved columns', async () => {
    const { index, tell, rows, python } = await openBooks();
    python(`b, s = new(); b.epoch = openpyxl.utils.datetime.MAC_EPOCH; s.insert_cols(1); b.save(file)`);
    index(1);
    index(2, { birthDate: '1903-01-02' });
    await tell('filed', 'P1', 'P2');
    expect(rows()).toEqual([
      [null, ...row(1, 2)],
      [null, ...row(2, 3).with(4, '1903-01-02')],
    ]);
  });

  it('never reuses a blanked row, even after a save that drops empty rows', async () => {
    const { index, tell, rows, python } = await openBooks();
    [1, 2].forEach((n) => index(n));
    await tell('filed', 'P1', 'P2');
    await tell('removed', 'P2');
    python(`b, s = load(); s.delete_rows(3); b.save(file)`);
    index(3);
    await tell('filed', 'P3');
    expect(rows()).toEqual([row(1, 2), Array(8).fill(null), row(3, 4)]);
  });

  it("keeps another patient's row under the ID of a removed case", async () => {
    const { index, python, tell } = await openBooks();
    index(1, { ipp: '11' });
    python("book, sheet = new(); sheet.append(['P1', 2, 22]); sheet.append(['P1', 3, 11]); book.save(file)");
    await tell('removed', 'P1');
    expect(python('book, sheet = load(); say([sheet.cell(row, 3).value for row in (2, 3)])')).toEqual([22, null]);
  });

  it('leaves no trace of a removed case among shared strings and formula results', async () => {
    const { index, tell, rows, python, parts, saveParts } = await openBooks();
    python(`b, s = new(); b.create_sheet('Mine'); b.save(file)`);
    // As LibreOffice and Excel write: all text shared, results kept, booleans spelt out.
    const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
    const strings = ['SCase_ID', 'SCase_idx', 'P1', 'QX77431', 'ZW', 'P2', 'kept'].map(
      (text) => `<t xml:space="preserve">${text}</t>`,
    );
    strings.push('<r><t>Mrs </t></r><r><rPr><b val="true"/></rPr><t>Zweifel</t></r>', '<t>mine</t>');
    const shared = (cells: Record<string, number>) =>
      Object.entries(cells)
        .map(([at, n]) => `<c r="${at}" s="0" t="s"><v>${n}</v></c>`)
        .join('');
    const sheet = (...lines: string[]) =>
      `<worksheet ${main}><dimension ref="A1:L3"/><sheetData>${lines.map((cells, n) => `<row r="${n + 1}" customFormat="false">${cells}</row>`).join('')}</sheetData></worksheet>`;
    const made = parts();
    made[SHEET] = sheet(
      shared({ A1: 0, B1: 1 }),
      `${shared({ A2: 2, C2: 3, D2: 4 })}<c r="E2"><v>20111</v></c>${shared({ I2: 7, J2: 6 })}<c r="K2" t="str"><f t="shared" ref="K2:K3" si="0">A2</f><v>P1</v></c><c r="L2"><f>1+1</f><v>2</v></c>`,
      `${shared({ A3: 5, J3: 6 })}<c r="K3" t="str"><f t="shared" si="0"/><v>P2</v></c>`,
    );
    made['xl/worksheets/sheet2.xml'] = sheet(
      '<c r="A1" t="str"><f>"CT-"&amp;SCaseImport!C2</f><v>CT-QX77431</v></c>',
      shared({ A2: 8 }),
    );
    made['xl/sharedStrings.xml'] = `<sst ${main} count="9" uniqueCount="9"><si>${strings.join('</si><si>')}</si></sst>`;
    made['xl/calcChain.xml'] = `<calcChain ${main}><c r="L2" i="1"/></calcChain>`;
    const append = (part: string, xml: string) => (made[part] = made[part]!.replace(/<\/\w+>$/, `${xml}$&`));
    for (const name of ['sharedStrings', 'calcChain'].filter((name) => !made[TYPES]!.includes(name))) {
      const relation = `http://schemas.openxmlformats.org/officeDocument/2006/relationships/${name}`;
      const type = `application/vnd.openxmlformats-officedocument.spreadsheetml.${name}+xml`;
      append('xl/_rels/workbook.xml.rels', `<Relationship Id="${name}" Type="${relation}" Target="${name}.xml"/>`);
      append(TYPES, `<Override PartName="/xl/${name}.xml" ContentType="${type}"/>`);
    }
    saveParts(made);
    index(3);
    await tell('removed', 'P1');
    await tell('filed', 'P3');
    expect(
      Object.entries(parts())
        .join()
        .match(/QX77431|ZW|Zweifel|20111|>P1<|calcChain/g),
    ).toBeNull();
    expect(rows()).toEqual([
      [...Array(10).fill(null), '=A2', null],
      ['P2', ...Array(8).fill(null), 'kept', '=A3', null],
      [...row(3, 4), null, null, '=A4', null],
    ]);
    expect(python(`say(list(load()[0]['Mine'].values))`)).toEqual([['="CT-"&SCaseImport!C2'], ['mine']]);
  });

  it('edits a sheet that is written with prefixes and without cell references', async () => {
    const { index, tell, rows, python, parts, saveParts } = await openBooks();
    python(`b, s = new(); s.append(['P1', 2]); s.append(['P2', 3, 918802, 'A&B']); b.save(file)`);
    const made = parts();
    made[SHEET] = made[SHEET]!.replace(/<(\/?)(?=\w)/g, '<$1x:')
      .replace('xmlns=', 'xmlns:x=')
      .replace(/ r="\w+"/g, '');
    saveParts(made);
    [1, 2, 3].forEach((n) => index(n));
    await tell('filed', 'P1', 'P2', 'P3');
    expect(rows()).toEqual([row(1, 2), row(2, 3).with(3, 'A&B'), row(3, 4)]);
  });

  it('finds a case far down a long sheet', async () => {
    const { index, tell, rows, python } = await openBooks();
    python(`b, s = new(); [s.append([f'P{n}', n + 1]) for n in range(1, 41)]; s['A32'] = 'p\u00a031'; b.save(file)`);
    [30, 31].forEach((n) => index(n));
    await tell('filed', 'P30', 'P31');
    const after = rows();
    expect(after).toHaveLength(40);
    expect(after.slice(28, 31)).toEqual([
      ['P29', 30, ...Array(6).fill(null)],
      row(30, 31),
      row(31, 32).with(0, 'p\u00a031'),
    ]);
  });

  const beside = (name: string) => (file: string) => path.join(path.dirname(file), name);
  it.each([
    ['open in Excel', beside('~$SCaseImport.xlsx')],
    ['open in LibreOffice', beside('.~lock.SCaseImport.xlsx#')],
    ['damaged', (file: string) => file],
  ])('waits while it is %s, and the inventory goes on', async (reason, obstacle) => {
    const { store, index, tell, rows, file, inventory } = await openBooks();
    index(1);
    await tell('filed', 'P1');
    const sound = readFileSync(file);
    writeFileSync(obstacle(file), sound.subarray(0, 500));
    const blocked = readFileSync(file);
    index(2);
    await tell('filed', 'P2');
    expect(store.settings.get('bookkeeping')).toContain(reason);
    expect(readFileSync(file)).toEqual(blocked);
    expect(readFileSync(inventory, 'utf8')).toContain('CT-P2-1');
    rmSync(obstacle(file));
    writeFileSync(file, sound);
    await applyWorkbookEdits(store);
    expect([rows(), queuedWorkbookEdits(store), store.settings.get('bookkeeping')]).toEqual([
      [row(1, 2), row(2, 3)],
      [],
      null,
    ]);
  });

  it('goes on while the inventory cannot be written, and writes nothing to a share that has gone', async () => {
    const { store, index, tell, rows, inventory } = await openBooks();
    mkdirSync(inventory);
    index(1);
    await tell('filed', 'P1');
    expect([rows(), queuedWorkbookEdits(store)]).toEqual([[row(1, 2)], [{ kind: 'inventory' }]]);
    expect(store.settings.get('bookkeeping')).toMatch(/^CTinventory.csv is behind/);
    rmSync(store.dataDir, { recursive: true });
    mkdirSync(store.dataDir);
    await tell('filed', 'P1');
    expect(existsSync(path.join(store.dataDir, 'Excel'))).toBe(false);
    expect(queuedWorkbookEdits(store)).toHaveLength(2);
  });
});
