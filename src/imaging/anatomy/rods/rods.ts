import { mean, median, spread } from '../../../common/statistics.js';
import { add, distance, scale, subtract, unit, type Vector } from '../../../dicom/geometry.js';
import type { Rod } from '../../../scase/types.js';
import { observed, type Observation } from '../../observation.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { discsAt, type Disc } from './discs.js';

/** A phantom need not be as long as the scan. */
const LEVEL_MM = 22;
const [MIN_LEVELS, MAX_LEVELS] = [4, 40];
/** A rod may lie 20 degrees askew. Unlike a vessel it is straight, and the same all along. */
const MAX_SLOPE = 0.37;
const STRAIGHT_MM = 1.2;
const [SAME_HU, SAME_RADIUS_MM] = [20, 1];
const MIN_LENGTH_MM = 45;
/** The rails of an arm rest are all of one material. */
const MIN_RANGE_HU = 30;
const BESIDE_MM = 75;
/** Denser than a vein, and thinner than the aorta. */
const [MINERAL_HU, THICKEST_MM] = [70, 22];

export type PhantomsObservation = Observation<boolean> & { rods: Rod[] };

const centreOf = ({ x, y, z }: Disc): Vector => [x, y, z];
const areAlike = (a: Disc, b: Disc): boolean =>
  Math.abs(a.hu - b.hu) <= SAME_HU + Math.abs(a.hu) / 20 && Math.abs(a.radiusMm - b.radiusMm) <= SAME_RADIUS_MM;

/** The discs that lie on the line through two of them. */
function inLine(discs: Disc[], a: Disc, b: Disc): Disc[] {
  return discs.filter((disc) => {
    const share = (disc.z - a.z) / (b.z - a.z);
    return (
      areAlike(a, disc) &&
      Math.hypot(a.x + share * (b.x - a.x) - disc.x, a.y + share * (b.y - a.y) - disc.y) <= STRAIGHT_MM
    );
  });
}

function linesThrough(discs: Disc[], minLengthMm: number): Disc[][] {
  const isPair = (a: Disc, b: Disc): boolean =>
    b.z - a.z >= minLengthMm && areAlike(a, b) && Math.hypot(a.x - b.x, a.y - b.y) <= MAX_SLOPE * (b.z - a.z);
  const candidates = discs
    .flatMap((a) => discs.filter((b) => isPair(a, b)).map((b) => inLine(discs, a, b)))
    .filter((line) => line.length >= 3)
    .sort((a, b) => b.length - a.length);
  const lines: Disc[][] = [];
  for (const line of candidates) {
    const isTaken = (disc: Disc): boolean =>
      lines.some((other) =>
        other.some(
          (own) =>
            Math.hypot(own.x - disc.x, own.y - disc.y) <
              own.radiusMm + MAX_SLOPE * Math.min(20, Math.abs(own.z - disc.z)) && Math.abs(own.z - disc.z) < 100,
        ),
      );
    if (!line.some(isTaken)) lines.push(line);
  }
  return lines;
}

const directionOf = (line: Disc[]): Vector => unit(subtract(centreOf(line.at(-1)!), centreOf(line[0]!)));

/** Its value is the mean of its inner half, from end to end. */
function rodOf(volume: Volume, line: Disc[]): Rod {
  const radiusMm = median(line.map((disc) => disc.radiusMm));
  const [start, along] = [centreOf(line[0]!), directionOf(line)];
  const inside = new Set<number>();
  for (let mm = 0; mm <= distance(start, centreOf(line.at(-1)!)); mm += volume.voxelMm) {
    for (const at of volume.indicesIn(add(start, scale(along, mm)), radiusMm / 2)) inside.add(at);
  }
  const values = [...inside].map((at) => volume.values[at]!).filter((value) => value !== OUTSIDE);
  return {
    centre: centreOf(line[line.length >> 1]!).map((mm) => Math.round(mm)) as Vector,
    meanHu: Math.round(10 * mean(values)) / 10,
    diameterMm: Math.round(20 * radiusMm) / 10,
  };
}

function areSiblings(a: Disc[], b: Disc[]): boolean {
  const isBeside = a.some((one) =>
    b.some((other) => one.z === other.z && distance(centreOf(one), centreOf(other)) < BESIDE_MM),
  );
  return (
    isBeside &&
    distance(directionOf(a), directionOf(b)) < 0.06 &&
    Math.abs(Math.log(a[0]!.radiusMm / b[0]!.radiusMm)) < 0.25
  );
}

/** A line, its siblings, and theirs. */
function rowOf(first: Disc[], lines: Disc[][]): Disc[][] {
  const row = new Set([first]);
  for (const line of row) for (const other of lines) if (areSiblings(line, other)) row.add(other);
  return [...row];
}

export function findRods(volume: Volume): PhantomsObservation {
  const lengthMm = (volume.size[2] - 2) * volume.voxelMm;
  const count = Math.min(MAX_LEVELS, Math.max(MIN_LEVELS, Math.round(lengthMm / LEVEL_MM)));
  const discs = spread(volume.size[2] - 2, count).flatMap((k) => discsAt(volume, k + 1));
  const lines = linesThrough(discs, Math.min(MIN_LENGTH_MM, lengthMm / 2));
  const [group = []] = lines.map((line) => rowOf(line, lines)).sort((a, b) => b.length - a.length);
  const rods = group.map((line) => rodOf(volume, line)).sort((a, b) => a.centre[0] - b.centre[0]);
  const values = rods.map(({ meanHu }) => Math.round(meanHu));
  const listed = `${values.join(', ')} HU, about ${Math.round(median(rods.map(({ diameterMm }) => diameterMm)))} mm across`;
  if (rods.length >= 2 && Math.max(...values) - Math.min(...values) >= MIN_RANGE_HU) {
    return { ...observed(true, true, `${rods.length} even rods run along the body, outside it: ${listed}.`), rods };
  }
  if (rods.length === 0)
    return { ...observed(false, true, `No even rod runs through the ${count} levels searched.`), rods };
  const found = rods.length === 1 ? 'One even rod was found' : `${rods.length} rods of one material were found`;
  // The rest of a phantom may lie beyond the field.
  const mayBeCut = rods.length === 1 && rods[0]!.meanHu > MINERAL_HU && rods[0]!.diameterMm < THICKEST_MM;
  return { ...observed(false, !mayBeCut, `${found} (${listed}); a phantom has several that differ.`), rods: [] };
}
