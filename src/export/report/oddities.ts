import { groupBy } from '../../common/lists.js';
import { median } from '../../common/statistics.js';
import { rounded, type Entry } from './entry.js';

/** Among fewer series, nothing is usual. */
const MIN_CROWD = 4;
const ODD_SPACING_RATIO = 2;
/** A kernel is odd where no more than this share has it, and most series agree on another. */
const RARE_SHARE = 0.2;
const MIN_TILT_DEGREES = 0.1;
const [AIR_BELOW_HU, BONE_ABOVE_HU] = [-500, 200];

/** Finds the series that share at least half of the smaller one's slices, whatever their headers say. */
export class Duplicates {
  private readonly owners = new Map<number, { entry: Entry; size: number }>();

  add(entry: Entry, prints: Set<number>): void {
    const own = { entry, size: prints.size };
    const earlier = [...prints].flatMap((print) => this.owners.get(print) ?? []);
    for (const [other, { length }] of groupBy(earlier, (owner) => owner)) {
      if (2 * length < Math.min(own.size, other.size)) continue;
      entry.duplicates.push(other.entry.number);
      other.entry.duplicates.push(entry.number);
    }
    for (const print of prints) if (!this.owners.has(print)) this.owners.set(print, own);
  }
}

/** The CT volumes: scouts, captures and documents would only blur what is usual. */
export const volumesOf = (entries: Entry[]): Entry[] =>
  entries.filter(({ setAside, geometry }) => !setAside && geometry);

function markAlone({ geometry, range, marks }: Entry): void {
  const { steps, tiltDegrees } = geometry!;
  if (steps.length > 1) {
    const sizes = steps.map(({ mm }) => rounded(mm));
    marks.push({ topic: 'uneven', text: `Uneven spacing: ${Math.min(...sizes)} to ${Math.max(...sizes)} mm.` });
  }
  if (tiltDegrees >= MIN_TILT_DEGREES) marks.push({ topic: 'tilt', text: `Tilted by ${tiltDegrees} degrees.` });
  if (range && (range[0] > AIR_BELOW_HU || range[1] < BONE_ABOVE_HU)) {
    marks.push({ topic: 'values', text: `No air or no bone: ${range[0]} to ${range[1]} HU.` });
  }
}

function markSpacing(volumes: Entry[], what: string, of: (entry: Entry) => number): void {
  const usual = median(volumes.map(of), 'down');
  for (const entry of volumes) {
    if (Math.max(of(entry) / usual, usual / of(entry)) <= ODD_SPACING_RATIO) continue;
    entry.marks.push({ topic: 'spacing', text: `${what} of ${rounded(of(entry))} mm; ${rounded(usual)} mm is usual.` });
  }
}

/** Each scanner names its kernels in its own way, and most exams have a sharp and a smooth one. */
function markKernels(volumes: Entry[]): void {
  const groups = [...groupBy(volumes, ({ kernel }) => kernel).values()].sort((a, b) => b.length - a.length);
  const common = groups.filter(({ length }) => length > RARE_SHARE * volumes.length);
  if (2 * common.flat().length <= volumes.length) return;
  for (const { marks, kernel } of groups.slice(common.length).flat()) {
    marks.push({ topic: 'kernel', text: `Rare kernel for this scanner: ${kernel || 'none'}.` });
  }
}

export function markOddities(entries: Entry[]): void {
  for (const { duplicates, marks } of entries) {
    if (duplicates.length > 0) marks.push({ topic: 'duplicate', text: `Same pixels as #${duplicates.join(', #')}.` });
  }
  const volumes = volumesOf(entries);
  volumes.forEach(markAlone);
  if (volumes.length < MIN_CROWD) return;
  markSpacing(volumes, 'Pixels', ({ geometry }) => geometry!.pixelSpacing[0]);
  markSpacing(volumes, 'Steps', ({ geometry }) => geometry!.stepMm);
  groupBy(volumes, ({ scanner }) => scanner).forEach((group) => markKernels(group));
}
