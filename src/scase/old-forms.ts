// What the labels and readmes of a hand-made tree say.
import { sideIn } from './cells.js';
import { parseCaseFolder, parseCtFolder } from './names.js';
import { openText } from './text-file.js';
import type { Kernel, SeriesClass, Side, Stage } from './types.js';

export interface ReadmeLine {
  folder: string;
  /** The whole line. Beyond ASCII it is in the file's own code units. */
  text: string;
  seriesClass: SeriesClass | null;
  slices: number | null;
}

export interface Readme {
  head: { initials: string; side: Side | null } | null;
  lines: ReadmeLine[];
}

const HEAD = /^(\S+)(?:\s*\(([^)]*)\))?\s*(\p{L}*)/u;
const CLASS_WORDS =
  /^\S+\s+(?:p(?:re|ost)-?op\s+)?(contralateral|shoulder|elbow|thorax|other)\b(?:\s+shoulder)?\s*(sharp|smooth)?\s*(with\s+phantom)?/i;
const SLICES = /\s(\d+)\s+slices?\b/i;
const LABEL = /^p?(\d+|x11|xxx)$/;
/** By the label's last digit. */
const ANATOMIES = ['shoulder', 'shoulder', 'elbow', 'thorax', 'contralateral'] as const;

const stageOf = (label: string): Stage => (label.startsWith('p') ? 'postop' : 'preop');

function classInLine(label: string, line: string): SeriesClass | null {
  const [, anatomy, kernel, phantoms] = CLASS_WORDS.exec(line.trim().toLowerCase()) ?? [];
  if (!anatomy || (anatomy !== 'other' && !kernel)) return null;
  return {
    anatomy: anatomy as SeriesClass['anatomy'],
    kernel: (kernel as Kernel | undefined) ?? null,
    stage: stageOf(label),
    phantoms: phantoms !== undefined,
  };
}

/** Remarks, and lines that are about no CT folder, are left out. */
export function parseReadme(bytes: Buffer): Readme {
  const texts = openText(bytes)
    .units.split(/[\r\n]+/)
    .map((text) => text.trim())
    .filter(Boolean);
  const [, name = '', initials = '', side = ''] = HEAD.exec(texts[0]?.replace('(', ' (') ?? '') ?? [];
  const lines = texts.flatMap((text): ReadmeLine[] => {
    const [folder = ''] = text.split(/\s/);
    const label = parseCtFolder(folder)?.label;
    if (!label) return [];
    const [seriesClass, slices] = [classInLine(label, text), SLICES.exec(text)?.[1]];
    return seriesClass || slices ? [{ folder, text, seriesClass, slices: slices ? Number(slices) : null }] : [];
  });
  return { head: parseCaseFolder(name) && { initials: initials.trim(), side: sideIn(side) ?? null }, lines };
}

/** The label decides, and the readme line adds what the label cannot say. Null where neither tells the class. */
export function classOfLabel(label: string, readmeLine?: ReadmeLine | string | null): SeriesClass | null {
  const [, body] = LABEL.exec(label) ?? [];
  if (!body) return null;
  const said = classInLine(label, (typeof readmeLine === 'string' ? readmeLine : readmeLine?.text) ?? '');
  const [n, stage] = [Number(body), stageOf(label)];
  // The old tool called a second sharp shoulder 11 too.
  if (!n || n === 11) return said;
  const phantoms = said?.phantoms ?? false;
  if (n % 100 === 11) return { anatomy: 'other', kernel: said?.kernel ?? null, stage, phantoms };
  const base = (n - 1) % 10;
  const anatomy = ANATOMIES[Math.floor(base / 2)] as SeriesClass['anatomy'];
  const kernel = base % 2 === 0 ? 'sharp' : 'smooth';
  return { anatomy, kernel, stage, phantoms: anatomy === 'shoulder' ? base >= 2 : phantoms };
}
