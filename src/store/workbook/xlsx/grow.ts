// Stretches the ranges that cover a list over the rows that were added to it.
import { areaOf, endingAt, overlap, type Area } from './area.js';
import { withCells } from './formula-text.js';
import type { Package } from './package.js';
import { tablesOf } from './tables.js';
import { child, children, type Element } from './xml.js';

export interface Growth {
  sheet: { name: string; part: string };
  /** The columns that make the list. A table or a filter beside them belongs to something else. */
  columns: number[];
  firstRow: number;
  /** A range that reaches this row was meant to reach the end of the list. */
  oldEnd: number;
  newEnd: number;
}

const RULES = ['conditionalFormatting', 'dataValidation', 'ignoredError', 'protectedRange'];
const RULE_FORMULAS = ['formula', 'formula1', 'formula2', 'f'];

const referenceOf = (element: Element): string => element.getAttribute('ref') ?? 'A1';

/** The elements of these names at any depth, other than among the cells. */
const elementsIn = (parent: Element, names: string[]): Element[] =>
  children(parent).flatMap((element) => {
    if (element.localName === 'sheetData') return [];
    return [...(names.includes(element.localName ?? '') ? [element] : []), ...elementsIn(element, names)];
  });

export const holdsList = (area: Area, { columns, firstRow }: Pick<Growth, 'columns' | 'firstRow'>): boolean =>
  area.top <= firstRow && area.bottom >= firstRow - 1 && columns.some((at) => at >= area.left && at <= area.right);

const fallsShort = ({ bottom }: Area, { oldEnd, newEnd }: Growth): boolean => bottom >= oldEnd && bottom < newEnd;

const runsInto = (area: Area, others: Area[], { newEnd }: Growth): boolean =>
  others.some((other) => overlap(other, { ...area, top: area.bottom + 1, bottom: newEnd }));

/** A table or a filter, with the filter and the sort order that it holds. */
function stretch(element: Element, row: number): void {
  for (const each of [element, ...elementsIn(element, ['autoFilter', 'sortState', 'sortCondition'])])
    each.setAttribute('ref', endingAt(referenceOf(each), row));
}

/** Excel calls a file damaged where a table overlaps another, or merged cells. */
function growTables(book: Package, growth: Growth): void {
  const tables = tablesOf(book, growth.sheet.part);
  const merged = children(child(book.read(growth.sheet.part), 'mergeCells')).map((cells) => areaOf(referenceOf(cells)));
  const obstacles = [...merged, ...tables.map(({ area }) => area)];
  for (const { part, area, hasTotals } of tables) {
    if (hasTotals || !holdsList(area, growth) || area.bottom >= growth.newEnd) continue;
    if (!runsInto(area, obstacles, growth)) stretch(book.edit(part), growth.newEnd);
  }
}

/** The filter's range is also kept as a hidden name, which has to agree with it. */
function growFilter(book: Package, growth: Growth): void {
  const filter = child(book.read(growth.sheet.part), 'autoFilter');
  const area = filter && areaOf(referenceOf(filter));
  if (!filter || !area || !holdsList(area, growth) || area.bottom >= growth.newEnd) return;
  stretch(filter, growth.newEnd);
  for (const name of definedNames(book).filter((one) => one.getAttribute('name') === '_xlnm._FilterDatabase'))
    growFormula(book, book.workbookPart, name, { ...growth, oldEnd: area.bottom });
}

/** A rule's cells are a list of ranges, in an attribute or, for Excel's newer rules, in an element. */
const rangesOf = (rule: Element): string[] =>
  (rule.getAttribute('sqref') ?? child(rule, 'sqref')?.textContent ?? '').split(/\s+/).filter(Boolean);

function growRules(book: Package, growth: Growth): void {
  const rules = elementsIn(book.read(growth.sheet.part), RULES);
  const validations = rules.filter(({ localName }) => localName === 'dataValidation');
  for (const rule of rules) {
    const ranges = rangesOf(rule);
    // A cell can have only one validation.
    const taken = validations.includes(rule) ? validations.flatMap(rangesOf).map(areaOf) : [];
    const grown = ranges.map((range) => {
      const area = areaOf(range);
      // A rule for the last row alone is about that case, unless the same rule begins at the top of its column.
      const first = { ...area, top: growth.firstRow, bottom: growth.firstRow };
      const isGeneral = area.top < area.bottom || ranges.some((other) => overlap(areaOf(other), first));
      const grows =
        isGeneral && area.bottom >= growth.firstRow && area.top <= growth.oldEnd && fallsShort(area, growth);
      return grows && !runsInto(area, taken, growth) ? endingAt(range, growth.newEnd) : range;
    });
    const element = child(rule, 'sqref');
    if (element) element.textContent = grown.join(' ');
    else if (ranges.length > 0) rule.setAttribute('sqref', grown.join(' '));
  }
}

/** Grows the fixed ranges, in the text of `element`, that run from the top of the list to its end. */
function growFormula(book: Package, part: string, element: Element, growth: Growth): void {
  const before = element.textContent ?? '';
  const after = withCells(before, (cells, sheet) => {
    const isOurs = sheet ? sheet.toLowerCase() === growth.sheet.name.toLowerCase() : part === growth.sheet.part;
    const area = areaOf(cells);
    const isWhole = area.top <= growth.firstRow && area.bottom >= growth.firstRow && /:.*\$\d+$/.test(cells);
    return isOurs && isWhole && fallsShort(area, growth) ? endingAt(cells, growth.newEnd) : cells;
  });
  if (after === before) return;
  book.edit(part);
  element.textContent = after;
}

const definedNames = (book: Package): Element[] => children(child(book.read(book.workbookPart), 'definedNames'));

export function growRanges(book: Package, growth: Growth): void {
  book.edit(growth.sheet.part);
  growTables(book, growth);
  growFilter(book, growth);
  growRules(book, growth);
  // The rows that are printed at the top of every page are not a list.
  for (const name of definedNames(book).filter((one) => one.getAttribute('name') !== '_xlnm.Print_Titles'))
    growFormula(book, book.workbookPart, name, growth);
  for (const { part } of book.sheets()) {
    const formulas = elementsIn(book.read(part), RULES).flatMap((rule) => elementsIn(rule, RULE_FORMULAS));
    for (const formula of formulas) if (children(formula).length === 0) growFormula(book, part, formula, growth);
  }
}
