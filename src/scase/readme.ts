import { sideIn } from './cells.js';
import { describeClass } from './labels.js';
import { caseFolderName, parseCtFolder } from './names.js';
import { bracketed, withoutRemarks } from './remarks.js';
import { openText } from './text-file.js';
import type { Case, SeriesClass, Side } from './types.js';

export interface ReadmeEntry {
  folder: string;
  seriesClass: SeriesClass;
  /** In plane, in millimetres. */
  pixelSpacing: number;
  slices: number;
  /** The node's own. */
  remarks?: string[];
  note?: string;
}

const CRLF = '\r\n';
const SIDE_WORDS: Record<Side, string> = { left: 'Left', right: 'Right', both: 'Both' };
/** Rounds as printf's %g does, so that 0.3515625 reads 0.351562 like the lines already in a tree. */
const SPACING = new Intl.NumberFormat('en', {
  maximumSignificantDigits: 6,
  roundingMode: 'halfEven',
  useGrouping: false,
});
const SLICE_COUNT = /(?<=[ \t])\d+(?=[ \t]+slices?\b)/i;
const CLASS_WORD = /^[ \t]+(p(re|ost)-?op[ \t]+)?(shoulder|elbow|thorax|contralateral|other)\b/i;
/** The case folder's name with the initials, and the word after them. */
const HEAD = /^(\s*[PN]\d+-[^\s(]+(?:[ \t]*\([^)\r\n]*\))?)([ \t]*[a-z]*)/i;
const DESCRIPTION =
  /^\S+(\s+p(re|ost)-?op\b)?(\s+(contralateral|shoulder|elbow|thorax|other)\b(\s+shoulder\b)?)?(\s+(sharp|smooth)\b)?(\s+with(out)?\s+phantoms?\b)?/i;

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

export function readmeLine({
  folder,
  seriesClass,
  pixelSpacing,
  slices,
  remarks = [],
  note = '',
}: ReadmeEntry): string {
  const facts = `${folder} ${describeClass(seriesClass)} ${SPACING.format(pixelSpacing)} mm ${slices} slices`;
  return oneLine(`${facts} ${bracketed(remarks)} ${withoutRemarks(note, remarks)}`);
}

function headLine(scase: Case): string {
  return oneLine(`${caseFolderName(scase)} (${scase.initials}) ${SIDE_WORDS[scase.side]}`);
}

/** An old readme and its folder may differ by the hyphen before the label. */
export function spelledOut(folder: string): string {
  const named = parseCtFolder(folder);
  return named ? `CT-${named.id}-${named.ipp}-${named.label}` : folder;
}

const firstWord = (line: string): string => line.split(/[ \t]/, 1).join('');

/** A remark that only begins with the folder's name is not its line. */
function findLine(text: string, folder: string): RegExpExecArray | undefined {
  const lines = [...text.matchAll(/[^ \t\r\n][^\r\n]*/g)].filter(
    ([line]) => spelledOut(firstWord(line)) === spelledOut(folder),
  );
  return (
    lines.find(([line]) => SLICE_COUNT.test(line)) ??
    lines.find(([line]) => CLASS_WORD.test(line.slice(firstWord(line).length)))
  );
}

/** Null where the folder has no line. */
function editLine(text: string, folder: string, edit: (line: string) => string): string | null {
  const found = findLine(text, folder);
  if (!found) return null;
  return text.slice(0, found.index) + edit(found[0]) + text.slice(found.index + found[0].length);
}

/** Follows the file's own line ends, and ends with one only if the file did. */
function append(text: string, line: string): string {
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? CRLF;
  const isClosed = /[\r\n]$/.test(text);
  const closed = isClosed ? text : text + lineEnd;
  const blankAfterHead = /^[^\r\n]+(\r\n|\r|\n)$/.test(closed) ? lineEnd : '';
  return closed + blankAfterHead + line + (isClosed ? lineEnd : '');
}

/** Replaces the folder's line, or appends it. The encoding and every other byte stay. */
export function withReadmeLine(existing: Buffer | null, scase: Case, folder: string, line: string): Buffer {
  const file = openText(existing ?? Buffer.alloc(0));
  const text = file.units || file.encode(headLine(scase));
  const encoded = file.encode(oneLine(line));
  return file.save(editLine(text, folder, () => encoded) ?? append(text, encoded));
}

/** Changes only the count in the folder's line, if there is one. */
export function withSliceCount(existing: Buffer, folder: string, slices: number): Buffer {
  const file = openText(existing);
  const edited = editLine(file.units, folder, (line) => line.replace(SLICE_COUNT, String(slices)));
  return edited === null ? existing : file.save(edited);
}

/** Takes the folder's line out, with its line end. */
export function withoutLine(existing: Buffer, folder: string): Buffer {
  const file = openText(existing);
  const found = findLine(file.units, folder);
  if (!found) return existing;
  const before = file.units.slice(0, found.index);
  const start = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r'), 0);
  return file.save(
    before.slice(0, before.startsWith('\r\n', start - 1) ? Math.max(0, start - 1) : start) +
      file.units.slice(found.index + found[0].length),
  );
}

/** Changes the side in the head line, or adds it there. */
export function withSide(existing: Buffer, { side }: Case): Buffer {
  const file = openText(existing);
  const edit = (_: string, name: string, next: string): string =>
    `${name} ${SIDE_WORDS[side]}${sideIn(next.trim()) ? '' : next}`;
  return file.save(file.units.replace(HEAD, edit));
}

/** Whether people have written anything outside the folder's line. */
export function hasRemarks(existing: Buffer, folder: string): boolean {
  const rest = openText(withoutLine(existing, folder)).units;
  return /\S/.test(rest.replace(HEAD, (_, __, next: string) => (sideIn(next.trim()) ? '' : next)));
}

/** All that the folder's line says besides its class, spacing, count and the node's `remarks`, wherever people put it. */
export function noteIn(existing: Buffer, folder: string, remarks: string[] = []): string {
  const file = openText(existing);
  const line = findLine(file.units, folder)?.[0] ?? '';
  const text = file.decode(line);
  const [, before = text, after = ''] = /^(.*?)\s\d+\s+slices?\b(.*)$/is.exec(text) ?? [];
  const rest = before.replace(DESCRIPTION, '').replace(/\s[\d.,]+\s*mm\b/i, '') + ' ' + after;
  return oneLine(withoutRemarks(rest, remarks));
}
