import { distance, type Vector } from '../../../dicom/geometry.js';
import type { Volume } from '../../volume/volume.js';
import type { Ball } from './ball.js';
import { directions } from './directions.js';

/** Above any bone, and below 3071, where many scanners clip. */
const METAL_HU = 2500;
/** What partial volume leaves of a screw or an anchor. The thin cortex at the joint stays well below it. */
const SMALL_METAL_HU = 2000;
const RAYS = directions(14);
const THICKNESSES_MM = [6, 10, 14, 18, 22, 26];
const APART_MM = 22;

/** A place inside metal, with the diameter of the largest ball of metal around it. */
export interface Core {
  centre: Vector;
  thicknessMm: number;
}

export interface Metal {
  ml: number;
  thicknessMm: number;
}

function thicknessAt(volume: Volume, [x, y, z]: Vector): number {
  const isSolid = (mm: number): boolean =>
    RAYS.every(([u, v, w]) => volume.sample(x + (u * mm) / 2, y + (v * mm) / 2, z + (w * mm) / 2) >= SMALL_METAL_HU);
  const broken = THICKNESSES_MM.findIndex((mm) => !isSolid(mm));
  return (broken < 0 ? THICKNESSES_MM.at(-1) : THICKNESSES_MM[broken - 1]) ?? volume.voxelMm;
}

/** The thickest places in all the metal of a volume, thickest first. */
export function metalCores(volume: Volume, count: number): Core[] {
  const { values } = volume;
  const places: Core[] = [];
  for (let at = 0; at < values.length; at++) {
    if (values[at]! < METAL_HU || values[at - 1]! < METAL_HU || values[at + 1]! < METAL_HU) continue;
    const centre = volume.pointOf(at);
    const thicknessMm = thicknessAt(volume, centre);
    places.push({ centre, thicknessMm });
  }
  const cores: Core[] = [];
  for (const place of places.sort((a, b) => b.thicknessMm - a.thicknessMm)) {
    if (cores.length === count) break;
    if (cores.every(({ centre }) => distance(centre, place.centre) > APART_MM)) cores.push(place);
  }
  return cores;
}

/** The metal that lies in any of these balls. */
export function metalIn(volume: Volume, balls: Ball[]): Metal {
  const inside = balls.flatMap(({ centre, radiusMm }) => volume.indicesIn(centre, radiusMm));
  const found = new Set(inside.filter((at) => volume.values[at]! >= SMALL_METAL_HU));
  return {
    ml: (found.size * volume.voxelMm ** 3) / 1000,
    thicknessMm: [...found].reduce((most, at) => Math.max(most, thicknessAt(volume, volume.pointOf(at))), 0),
  };
}
