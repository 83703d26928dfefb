// A chin is known by where it lies: well in front of the airway and the spine, and narrower than any chest.
import { between, mean } from '../../../common/statistics.js';
import { DARKEST_LUNG_HU, TISSUE_HU } from '../../volume/hounsfield.js';
import { islandsOf, maskOf } from '../../volume/islands.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';

/** A smaller pocket close by is a recess of the throat, or the gullet. */
const AIRWAY = { hu: -600, mm2: [24, 1200] as const, recessMm: 35 };
const SPINE = { hu: 200, behindMm: [6, 60] as const, asideMm: 20, mm2: 120 };
/** The hyoid and the larynx lie nearer to the airway. */
const JAW = { hu: 400, aheadMm: [34, 120] as const, asideMm: 50, mm2: 50 };
/** At the bone, and so far behind it, where a chest has widened. */
const NARROW = { mm: 125, cutMm: 85, behindMm: 20 };
/** The tip of a chin, with air between it and the neck, in the last millimetres of a scan. */
const TIP = { mm2: [150, 3500] as const, asideMm: 30, topMm: 6 };
/** A blanket or a tube. */
const COVER_MM = 4;
const LEVEL_MM = 4;

interface Level {
  values: Int16Array;
  width: number;
  voxelMm: number;
}

type Place = [column: number, row: number];

const middleOf = (cells: number[], width: number): Place => [
  mean(cells.map((at) => at % width)),
  mean(cells.map((at) => Math.floor(at / width))),
];

/** The cells so far behind a place, and to either side of it. Rows run to the patient's back. */
function cellsBy(
  { values, width, voxelMm }: Level,
  [i, j]: Place,
  [from, to]: readonly number[],
  aside: number,
): number[] {
  const cells: number[] = [];
  const [left, right] = [Math.max(0, Math.round(i - aside / voxelMm)), Math.min(width - 1, i + aside / voxelMm)];
  for (let row = Math.max(0, Math.round(j + from! / voxelMm)); row <= j + to! / voxelMm; row++)
    for (let column = left; column <= right; column++) cells.push(column + row * width);
  return cells.filter((at) => at < values.length);
}

/** Whether a cell is in the air of the room, and not of a lung, which has the chest wall in front of it. */
function isInRoom({ values, width, voxelMm }: Level, at: number): boolean {
  const ahead: number[] = [];
  for (let cell = at; cell >= 0 && values[cell] !== OUTSIDE; cell -= width) ahead.push(values[cell]!);
  const flesh = ahead.filter((value) => value >= TISSUE_HU);
  return flesh.length * voxelMm <= COVER_MM && ahead.some((value) => value < DARKEST_LUNG_HU);
}

/** Whether the flesh in a cell's row ends soon, in the room. The field may cut it on one side. */
function isNarrow(level: Level, at: number): boolean {
  const { values, width, voxelMm } = level;
  const start = at - (at % width);
  let [left, right] = [at, at];
  while (left >= start && values[left]! >= TISSUE_HU) left--;
  while (right < start + width && values[right]! >= TISSUE_HU) right++;
  const ends = [left, right].filter((end) => between(end, [start, start + width - 1]) && values[end] !== OUTSIDE);
  const mostMm = ends.length === 2 ? NARROW.mm : NARROW.cutMm;
  return (right - left) * voxelMm <= mostMm && ends.length > 0 && ends.every((end) => isInRoom(level, end));
}

function airwaysIn(level: Level): Place[] {
  const { values, width, voxelMm } = level;
  const hasSpine = (place: Place): boolean =>
    cellsBy(level, place, SPINE.behindMm, SPINE.asideMm).filter((at) => values[at]! >= SPINE.hu).length *
      voxelMm ** 2 >=
    SPINE.mm2;
  const isBeside = ([i, j]: Place, [u, v]: Place): boolean => Math.hypot(i - u, j - v) * voxelMm <= AIRWAY.recessMm;
  return islandsOf(maskOf(values, width, OUTSIDE + 1, AIRWAY.hu), [1, width])
    .filter((pocket) => between(pocket.length * voxelMm ** 2, AIRWAY.mm2))
    .sort((a, b) => b.length - a.length)
    .map((pocket) => middleOf(pocket, width))
    .filter(hasSpine)
    .filter((place, n, all) => !all.slice(0, n).some((larger) => isBeside(place, larger)));
}

function hasJaw(level: Level, airway: Place): boolean {
  const { values, width, voxelMm } = level;
  const behind = Math.round(NARROW.behindMm / voxelMm) * width;
  const isInFlesh = (at: number): boolean =>
    [2, -2, 2 * width, -2 * width].every((step) => values[at + step]! >= TISSUE_HU);
  const bone = cellsBy(level, airway, [-JAW.aheadMm[1], -JAW.aheadMm[0]], JAW.asideMm).filter(
    (at) =>
      values[at]! >= JAW.hu &&
      isInFlesh(at) &&
      isNarrow(level, at) &&
      (values[at + behind]! < TISSUE_HU || isNarrow(level, at + behind)),
  );
  return bone.length * voxelMm ** 2 >= JAW.mm2;
}

function hasTip({ values, width, voxelMm }: Level, [i, j]: Place): boolean {
  return islandsOf(maskOf(values, width, TISSUE_HU, Infinity), [1, width])
    .filter((island) => between(island.length * voxelMm ** 2, TIP.mm2))
    .map((island) => middleOf(island, width))
    .some(([u, v]) => Math.abs(u - i) * voxelMm <= TIP.asideMm && between((j - v) * voxelMm, JAW.aheadMm));
}

export function showsChin(volume: Volume): boolean {
  const { size, voxelMm } = volume;
  for (let k = size[2] - 1; k >= 0; k -= Math.max(1, Math.round(LEVEL_MM / voxelMm))) {
    const level = { values: volume.layer(k), width: size[0], voxelMm };
    const isTop = (size[2] - 1 - k) * voxelMm <= TIP.topMm;
    if (airwaysIn(level).some((airway) => hasJaw(level, airway) || (isTop && hasTip(level, airway)))) return true;
  }
  return false;
}
