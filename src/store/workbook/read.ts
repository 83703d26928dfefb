import { unzipSync } from 'fflate';

const MAX_UNPACKED_BYTES = 100 * 1024 ** 2;

export interface Sheet {
  name: string;
  /** Every cell as text, and a date in ISO form. Row n of the sheet is at index n - 1. */
  rows: string[][];
}

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;

function textOf(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '' : cell.toISOString().slice(0, 10);
  return typeof cell === 'string' || typeof cell === 'number' || typeof cell === 'boolean' ? String(cell).trim() : '';
}

/** Runs a reader of an xlsx file. Throws with a cause that completes "it cannot be read:". */
export async function unpacking<T>(bytes: Buffer, read: () => T | Promise<T>): Promise<T> {
  let unpacked = 0;
  try {
    unzipSync(bytes, { filter: ({ originalSize }) => (unpacked += originalSize) < 0 });
    if (unpacked <= MAX_UNPACKED_BYTES) return await read();
  } catch (cause) {
    throw new Error('it is damaged, or not an xlsx workbook', { cause });
  }
  throw new Error('it unpacks to more than 100 MB');
}

export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  const sheets = await unpacking(bytes, () => readWorkbook(bytes));
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(textOf)) }));
}
