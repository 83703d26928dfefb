import { plainWords } from '../../../../scase/cells.js';
import { isHeader } from '../header.js';
import { columnName, filledCells, ListFault, MAX_LINES, TOO_MANY_ROWS, type Table } from '../row.js';
import { isTrue, Parts } from './parts.js';
import { readSharedStrings } from './rich-text.js';
import { hasMoreRows, readSheet, type Shared, type Sheet } from './sheet.js';
import { readStyles } from './styles.js';

interface Tab {
  name: string;
  part: string;
  isHidden: boolean;
}

interface Book {
  parts: Parts;
  tabs: Tab[];
  /** Read on first use, since the strings of a list that is too long are never needed. */
  shared: () => Promise<Shared>;
}

async function openBook(bytes: Buffer): Promise<Book> {
  const parts = await Parts.of(bytes);
  const main = (await parts.relations('')).find(({ type }) => type === 'officeDocument')?.part ?? '';
  const relations = await parts.relations(main);
  const partOf = (type: string): string | undefined =>
    relations.find((one) => one.type === type && parts.has(one.part))?.part;
  const tabs: Tab[] = [];
  let countsFrom1904 = false;
  await parts.visit(main, {
    open(element, { name = '', id, state = 'visible', date1904 }) {
      if (element === 'workbookPr') countsFrom1904 ||= isTrue(date1904);
      if (element !== 'sheet') return;
      const relation = relations.find((one) => one.id === id);
      if (!relation) throw new Error('A sheet is missing.');
      if (relation.type === 'worksheet') tabs.push({ name, part: relation.part, isHidden: state !== 'visible' });
    },
  });
  if (tabs.length === 0) throw new Error('There is no sheet.');
  let read: Shared | undefined;
  const shared = async (): Promise<Shared> =>
    (read ??= {
      strings: await readSharedStrings(parts, partOf('sharedStrings')),
      styles: await readStyles(parts, partOf('styles')),
      countsFrom1904,
    });
  return { parts, tabs, shared };
}

function tabNamed(tabs: Tab[], wanted: string): Tab {
  const alike = tabs.filter(({ name }) => plainWords(name) === plainWords(wanted));
  const tab = tabs.find(({ name }) => name === wanted) ?? (alike.length === 1 ? alike[0] : undefined);
  if (tab) return tab;
  throw new ListFault(`has no sheet "${wanted}". Name one of ${tabs.map(({ name }) => `"${name}"`).join(', ')}.`);
}

function withoutHiddenColumns({ rows, hiddenColumns }: Sheet): Table {
  const emptied = new Set<number>();
  const seen = rows.map((row) => ({
    ...row,
    cells: Array.from(row.cells, (cell: string | undefined, column) => {
      if (!cell || !hiddenColumns.has(column)) return cell ?? '';
      emptied.add(column);
      return '';
    }),
  }));
  // Unlike a CSV file, a sheet cannot slip by a separator, so a cell beyond the header is in a column without a name.
  const width = Math.max(0, ...seen.map(({ cells }) => cells.length));
  for (const { cells } of seen.filter(isHeader)) while (cells.length < width) cells.push('');
  const header = rows.find(isHeader);
  if (header && !seen.some(isHeader)) throw new ListFault('has its IPP column hidden. Show the column again.');
  const notices = [...emptied].map((column) => {
    const title = header?.cells[column];
    return `Column ${columnName(column)}${title ? ` (${title})` : ''} is hidden, and is passed over.`;
  });
  return { rows: seen.filter((row) => row.struck ?? filledCells(row).length > 0), notices };
}

/** The first sheet with an IPP column, or else the first that begins a row with a number. */
async function firstList({ parts, shared }: Book, tabs: Tab[]): Promise<[Tab, Table] | undefined> {
  let bare: [Tab, Table] | undefined;
  for (const tab of tabs) {
    if (await hasMoreRows(parts, tab.part, MAX_LINES))
      throw new ListFault(`${TOO_MANY_ROWS}${tabs.length > 1 ? ` They are in the sheet "${tab.name}".` : ''}`);
    const table = withoutHiddenColumns(await readSheet(parts, tab.part, await shared()));
    if (table.rows.some(isHeader)) return [tab, table];
    if (table.rows.some((row) => /^\W*\w*\d/.test(filledCells(row)[0] ?? ''))) bare ??= [tab, table];
  }
  return bare;
}

async function tableOfBook(book: Book, wanted: string | undefined): Promise<Table> {
  const open = wanted === undefined ? book.tabs.filter(({ isHidden }) => !isHidden) : [tabNamed(book.tabs, wanted)];
  const [tab, table] = (await firstList(book, open)) ?? [];
  if (!tab || !table) return { rows: [], notices: [] };
  const others: string[] = [];
  for (const other of wanted === undefined ? book.tabs : []) {
    if (other !== tab && (await hasMoreRows(book.parts, other.part, 0)))
      others.push(`"${other.name}"${other.isHidden ? ' (hidden)' : ''}`);
  }
  if (others.length > 0) table.notices.unshift(`The sheet "${tab.name}" is read. Passed over: ${others.join(', ')}.`);
  return table;
}

/** The list in a workbook, as a spreadsheet shows it. A hidden sheet is read only when it is asked for by name. */
export async function workbookTable(bytes: Buffer, sheet: string | undefined): Promise<Table> {
  try {
    return await tableOfBook(await openBook(bytes), sheet);
  } catch (cause) {
    if (cause instanceof ListFault) throw cause;
    throw new ListFault('cannot be read: it is damaged, or not an xlsx workbook. Save it as .xlsx or CSV.', { cause });
  }
}
