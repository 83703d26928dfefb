// Limbs are known by the calibre and the number of their bones, level by level. Lengths are adult millimetres.
import { between } from '../../../common/statistics.js';
import type { Section } from './sections.js';

const CORTEX_HU = 600;

const FEMUR_MM = [27.5, 42] as const;
const TIBIA_MM = [20, 34] as const;
const FIBULA_MM = [9, 17] as const;
const SMALL_BONE_MM = [7, 20] as const;

const SKULL_MM = [90, 190] as const;

const rise = (from: Section, to: Section): number => to.centre[2] - from.centre[2];
const aside = ({ centre: a }: Section, { centre: b }: Section): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const mm = (value: number): string => `${Math.round(value)} mm`;

const isShaft = (bone: Section, calibre: readonly [number, number], cortexHu = CORTEX_HU): boolean =>
  between(bone.shortMm, calibre) && bone.longMm < 1.9 * bone.shortMm && bone.peakHu >= cortexHu;

const around = (level: Section[], bone: Section, reachMm: number): Section[] =>
  level.filter((other) => other !== bone && aside(bone, other) < reachMm);

/** The bones that pass a test on successive levels, for at least this length. */
function running(levels: Section[][], lengthMm: number, test: (bone: Section, level: Section[]) => boolean): Section[] {
  const starts = new Map<Section, Section>();
  levels.forEach((level, index) => {
    for (const bone of level.filter((each) => test(each, level))) {
      const below = levels[index - 1]?.find((other) => starts.has(other) && aside(bone, other) < 10);
      starts.set(bone, (below && starts.get(below)) ?? bone);
    }
  });
  return [...starts].filter(([bone, start]) => rise(start, bone) >= lengthMm).map(([bone]) => bone);
}

/** A part of the body that is surely neither a shoulder nor an elbow, in a sentence; or null. */
export function findOtherPart(levels: Section[][]): string | null {
  const [skull] = running(
    levels,
    4,
    (bone) => between(bone.shortMm, SKULL_MM) && bone.areaMm2 > 0.7 * bone.longMm * bone.shortMm,
  );
  if (skull) return `A closed ring of bone measures ${mm(skull.longMm)} by ${mm(skull.shortMm)}, as a skull does.`;

  const [femur] = running(levels, 32, (bone) => isShaft(bone, FEMUR_MM, 950));
  if (femur) return `A shaft is ${mm(femur.shortMm)} thick, too much for a humerus: a leg.`;

  const [tibia] = running(levels, 40, (bone, level) => {
    const isFibula = (other: Section): boolean => isShaft(other, FIBULA_MM) && bone.shortMm > 1.43 * other.shortMm;
    return isShaft(bone, TIBIA_MM) && around(level, bone, 55).some(isFibula);
  });
  if (tibia) return `A shaft ${mm(tibia.shortMm)} thick runs beside a thin one, as tibia and fibula do.`;

  const isSmall = (bone: Section): boolean => between(bone.shortMm, SMALL_BONE_MM) && bone.longMm < 26;
  const [digit] = running(levels, 16, (bone, level) => {
    const others = around(level, bone, 55);
    return isSmall(bone) && others.filter(isSmall).length >= 3 && others.every(({ longMm }) => longMm < 35);
  });
  return digit ? 'Four or more small bones run side by side, as in a hand or a foot.' : null;
}
