// What hangs on a row's cells without being in them: notes, threaded comments and hyperlinks.
import type { Package } from './package.js';
import { child, children, drop, type Element } from './xml.js';

/** Excel's VML need not be well-formed XML, so it is edited as text. */
const SHAPE = /<((?:\w+:)?shape)\s[^>]*(?<!\/)>.*?<\/\1>/gs;
const NOTE_ROW = /ObjectType=["']Note["'].*?<(?:\w+:)?Row>\s*(\d+)/s;

/** A range that reaches into another row is that row's too. */
function isWithin(element: Element, rows: number[]): boolean {
  const [first, last = first] = (element.getAttribute('ref')?.match(/\d+/g) ?? []).map(Number);
  if (first === undefined || last === undefined) return false;
  return new Set(rows.filter((row) => row >= first && row <= last)).size === last - first + 1;
}

const relationOf = (link: Element): string | undefined =>
  Array.from(link.attributes).find(({ localName }) => localName === 'id')?.value;

function dropComments(book: Package, part: string, rows: number[]): void {
  const root = book.read(part);
  const comments = [...children(child(root, 'commentList'), 'comment'), ...children(root, 'threadedComment')];
  for (const comment of comments.filter((each) => isWithin(each, rows))) {
    book.edit(part);
    drop(comment);
  }
}

/** VML counts rows from 0. */
const withoutNotes = (vml: string, rows: number[]): string =>
  vml.replace(SHAPE, (shape) => (rows.includes(Number(NOTE_ROW.exec(shape)?.[1]) + 1) ? '' : shape));

function dropHyperlinks(book: Package, sheetPart: string, rows: number[]): void {
  const list = child(book.read(sheetPart), 'hyperlinks');
  const going = children(list).filter((link) => isWithin(link, rows));
  if (going.length === 0) return;
  book.edit(sheetPart);
  going.forEach(drop);
  const used = children(list).map(relationOf);
  for (const id of going.map(relationOf)) if (id && !used.includes(id)) book.dropRelation(sheetPart, id);
  // Excel calls a file damaged whose list is empty.
  if (used.length === 0) drop(list);
}

export function dropRemarks(book: Package, sheetPart: string, rows: number[]): void {
  for (const type of ['comments', 'threadedComment'])
    for (const part of book.partsOf(sheetPart, type)) dropComments(book, part, rows);
  for (const part of book.partsOf(sheetPart, 'vmlDrawing')) book.editText(part, (vml) => withoutNotes(vml, rows));
  dropHyperlinks(book, sheetPart, rows);
}
