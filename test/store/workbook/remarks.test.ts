import { expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { openBooks } from './rig.js';

const RELATIONS = 'xl/worksheets/_rels/sheet1.xml.rels';
const REMARKS = `
cells = [cell for row in load()[1].iter_rows() for cell in row]
say([[c.coordinate, c.comment.text] for c in cells if c.comment] + [[c.coordinate, c.hyperlink.target] for c in cells if c.hyperlink])`;

async function withRemarks() {
  const books = await openBooks();
  for (const number of [1, 2]) books.index(number);
  books.python(`
from openpyxl.comments import Comment
book, sheet = new()
for n, name in [(1, 'Blanc'), (2, 'Noir')]:
    sheet.append([f'P{n}', n + 1, 918800 + n])
    for column in 'CK': sheet[f'{column}{n + 1}'].comment = Comment(name, 'lab')
    sheet[f'A{n + 1}'].hyperlink = f'file:///{name}.pdf'
book.save(file)`);
  return books;
}

describeWith(['openpyxl'], "a removed case's row", () => {
  it('loses its notes, their shapes and its hyperlinks, and other rows keep theirs', async () => {
    const { tell, python, parts } = await withRemarks();
    const all = () => Object.values(parts()).join();
    await tell('removed', 'P1');
    expect(python(REMARKS)).toEqual([
      ['C3', 'Noir'],
      ['K3', 'Noir'],
      ['A3', 'file:///Noir.pdf'],
    ]);
    expect(all()).not.toContain('Blanc');
    expect(all().match(/(?<=:Row>)\d+/g)).toEqual(['2', '2']);
    await tell('removed', 'P2');
    expect(python(REMARKS)).toEqual([]);
    expect(all()).not.toMatch(/Noir|<hyperlinks/);
  });

  it("loses its threads, and the shapes in Excel's VML, which is not XML", async () => {
    const { tell, parts, saveParts } = await withRemarks();
    const before = parts();
    const vml = Object.keys(before).find((name) => name.endsWith('.vml'))!;
    const shape = (row: number, type: string, text: string) =>
      `<v:shape id="s"\n type="#t"><div>${text}<br></div><x:ClientData ObjectType="${type}">\n<x:Row>${row}</x:Row></x:ClientData></v:shape>`;
    const kept = `<v:shapetype id="t"></v:shapetype>${shape(1, 'Button', 'Sort')}`;
    const thread = (ref: string, text: string) =>
      `<threadedComment ref="${ref}"><text>${text}</text></threadedComment>`;
    const threads = 'xl/threadedComments/threadedComment1.xml';
    const type = 'http://schemas.microsoft.com/office/2017/10/relationships/threadedComment';
    saveParts({
      ...before,
      [vml]: `<xml>${kept}${shape(1, 'Note', 'Blanc')}${shape(2, 'Note', 'Noir é')}</xml>`,
      [threads]: `<ThreadedComments>${thread('C2', 'Blanc?') + thread('C2', 'Blanc.') + thread('C3', 'Noir')}</ThreadedComments>`,
      [RELATIONS]: before[RELATIONS].replace('</', `<Relationship Id="t" Type="${type}" Target="/${threads}"/></`),
    });
    await tell('removed', 'P1');
    expect(parts()).toMatchObject({
      [vml]: `<xml>${kept}${shape(2, 'Note', 'Noir é')}</xml>`,
      [threads]: `<ThreadedComments>${thread('C3', 'Noir')}</ThreadedComments>`,
    });
  });
});
