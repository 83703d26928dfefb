import { cleanCell, ListFault, NO_RESULT, type Row } from '../row.js';
import { numberShown } from './number-format.js';
import { isTrue, type Attributes, type Parts, type Visitor } from './parts.js';
import { RunReader, type Run } from './rich-text.js';
import type { Styles } from './styles.js';

const MAX_COLUMNS = 16_384;

/** What the sheets of a workbook share. */
export interface Shared {
  strings: Run[][];
  styles: Styles;
  countsFrom1904: boolean;
}

export interface Sheet {
  rows: Row[];
  hiddenColumns: Set<number>;
}

function placeOf(reference: string): { column: number; line: number } {
  const [, letters = '', line = ''] = /^([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  if (!letters) throw new Error('A cell has no sound address.');
  return { column: [...letters].reduce((sum, one) => sum * 26 + one.charCodeAt(0) - 64, 0) - 1, line: Number(line) };
}

const hasNoSize = (size: string | undefined): boolean => size !== undefined && Number(size) === 0;

class SheetReader implements Visitor, Sheet {
  readonly rows: Row[] = [];
  readonly hiddenColumns = new Set<number>();
  readonly merges: string[] = [];
  private readonly inline = new RunReader();
  private row: Row = { line: 0, cells: [] };
  private column = -1;
  private cell: Attributes = {};
  private value = '';
  private isInValue = false;
  private hasFormula = false;

  constructor(private readonly shared: Shared) {}

  open(name: string, attributes: Attributes): void {
    const { r: address, hidden } = attributes;
    if (name === 'c') {
      this.column = address ? placeOf(address).column : this.column + 1;
      [this.cell, this.value, this.hasFormula] = [attributes, '', false];
    } else if (name === 'v') this.isInValue = true;
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'row') {
      const isHidden = isTrue(hidden) || hasNoSize(attributes.ht);
      [this.row, this.column] = [{ line: Number(address ?? this.row.line + 1), cells: [], isHidden }, -1];
    } else if (name === 'col' && (isTrue(hidden) || hasNoSize(attributes.width))) {
      const last = Math.min(Number(attributes.max), MAX_COLUMNS);
      for (let column = Math.max(1, Number(attributes.min)); column <= last; column++)
        this.hiddenColumns.add(column - 1);
    } else if (name === 'mergeCell') this.merges.push(attributes.ref ?? '');
    else if (name === 'cfRule' && this.shared.styles.conditionalStrikes[Number(attributes.dxfId)])
      throw new ListFault(
        'strikes cells through by conditional formatting, so it is not clear which rows count. Copy the values of the rows that you want to a new sheet.',
      );
    else this.inline.open(name, attributes);
  }

  text(text: string): void {
    if (this.isInValue) this.value += text;
    else this.inline.text(text);
  }

  close(name: string): void {
    if (name === 'v') this.isInValue = false;
    else if (name === 'c') this.keepCell();
    else if (name !== 'row') this.inline.close(name);
    else if (this.row.cells.length > 0) this.rows.push(this.row);
  }

  private runsOfCell(format: string): Run[] {
    const [type, value] = [this.cell.t ?? 'n', this.value];
    const inline = this.inline.take();
    if (inline.length > 0) return inline;
    if (value === '') return this.hasFormula && type !== 'str' ? [{ text: NO_RESULT }] : [];
    if (type === 'n') return [{ text: numberShown(value, format, this.shared.countsFrom1904) }];
    if (type === 'b') return [{ text: isTrue(value) ? 'TRUE' : 'FALSE' }];
    const runs = type === 's' ? this.shared.strings[Number(value)] : [{ text: value }];
    if (!runs) throw new Error('A cell refers to a string that the workbook lacks.');
    return runs;
  }

  private keepCell(): void {
    const { format = 'General', isStruck = false } = this.shared.styles.ofCells[Number(this.cell.s ?? 0)] ?? {};
    let [kept, struck] = ['', ''];
    for (const run of this.runsOfCell(format)) {
      if (run.isStruck ?? isStruck) struck += run.text;
      else kept += run.text;
    }
    [kept, struck] = [cleanCell(kept), struck && cleanCell(struck)];
    if (kept || struck) this.row.cells[this.column] = kept;
    if (struck) (this.row.struck ??= new Map<number, string>()).set(this.column, struck);
  }
}

/** A cell that is merged downwards holds for each row beside it. */
function fillMerges(rows: Row[], merges: string[]): void {
  const indexByLine = new Map(rows.map(({ line }, index) => [line, index]));
  for (const merge of merges) {
    const [from = '', to = from] = merge.split(':');
    const [{ column, line }, last] = [placeOf(from), placeOf(to).line];
    const first = indexByLine.get(line);
    if (first === undefined) continue;
    const [text, struck] = [rows[first]!.cells[column] ?? '', rows[first]!.struck?.get(column)];
    for (let index = first + 1; (rows[index]?.line ?? Infinity) <= last; index++) {
      const row = rows[index]!;
      row.cells[column] = text;
      if (struck) (row.struck ??= new Map<number, string>()).set(column, struck);
    }
  }
}

export async function readSheet(parts: Parts, part: string, shared: Shared): Promise<Sheet> {
  const reader = new SheetReader(shared);
  await parts.visit(part, reader);
  fillMerges(reader.rows, reader.merges);
  return reader;
}

/** Whether more rows than `limit` hold a value. It parses no XML, and stops as soon as it knows. */
export async function hasMoreRows(parts: Parts, part: string, limit: number): Promise<boolean> {
  let [count, rest, isFilled] = [0, '', false];
  for await (const chunk of parts.chunks(part)) {
    const text = rest + chunk;
    // The last characters may be the start of a tag, and so are looked at again with the next chunk.
    rest = text.slice(-20);
    for (const piece of text.matchAll(/[^>]<\/(?:\w+:)?[vt]>|(<\/(?:\w+:)?row>)/g)) {
      if (piece.index + piece[0].length <= text.length - chunk.length) continue;
      if (piece[1] && isFilled && ++count > limit) return true;
      isFilled = !piece[1];
    }
  }
  return false;
}
