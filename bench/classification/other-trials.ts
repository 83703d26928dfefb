// Series that show something else, or that are not what they seem.
import { median } from '../../src/common/statistics.js';
import type { Attributes } from '../../src/dicom/dictionary.js';
import { add, cross, scale, subtract, unit, type Vector } from '../../src/dicom/geometry.js';
import { EACH_SIDE } from '../../src/scase/matching/sides.js';
import type { LoadedScan } from '../support/real-ct.js';
import { DISEASES, straightened } from './diseases.js';
import { PROSTHESES } from './implants.js';
import type { Elbow, Head, Source } from './patients.js';
import type { Random } from './random.js';
import { rescan, samplerOf, wholeField, type Body, type Rescan } from './rescan.js';
import { described, LETTERS, planFor, sideIn, STYLES, type Trial } from './trial.js';

const SHOULDER_STUDY = 'EPAULE G';
/** A one-shoulder field, and how far it moves at a time. */
const [FIELD_MM, SLIDE_MM] = [200, 115];
/** From a head's centre to the nearest edge: beyond the first its shoulder is whole, and within the second it is cut. */
const [WHOLE_MM, CUT_MM] = [62, 21];

/** A planning scan of the elbow is short, and runs along the humerus. */
function elbowPlan({ centre, up }: Elbow, random: Random): Rescan {
  const plan = planFor(
    { centre: add(centre, scale(up, random.within(0, 12))), size: [150, 150, random.within(60, 80)] },
    random,
  );
  return {
    ...plan,
    turn: { axis: unit(cross([0, 0, 1], up)), degrees: (Math.acos(up[2]) * 180) / Math.PI + random.within(-15, 15) },
  };
}

/** An elbow, a chest, a head or a hip that comes with a shoulder. */
export function* besideTrials(
  { patient, labels, words, elbow }: Source,
  source: LoadedScan,
  random: Random,
): Generator<Trial> {
  if (!labels || !words) return;
  const body = samplerOf(source);
  const family = { '6': 'elbow', '8': 'chest' }[labels[0]] ?? 'other part';
  for (const header of STYLES) {
    const trial = (name: string, of: Body, plan: Rescan, series: string): Trial => ({
      ...{ patient, header, plan, family: name, scan: rescan(of, plan), besideShoulder: true },
      attributes: header === 'blank' ? {} : described(SHOULDER_STUDY, header === 'hospital' ? series : SHOULDER_STUDY),
      right: labels.map((label) => `left ${label}`),
      isDue: header !== 'misleading' || !!elbow,
    });
    for (const series of header === 'hospital' ? [words, ''] : ['']) {
      yield trial(
        family,
        body,
        { ...planFor(wholeField(source), random), turn: { axis: [0, 0, 1], degrees: random.within(-10, 10) } },
        series,
      );
      if (!elbow) continue;
      yield trial('short elbow', body, elbowPlan(elbow, random), series);
      yield trial('straight elbow', straightened(body, elbow), elbowPlan(elbow, random), series);
    }
  }
}

/** A one-shoulder field at every place of a scan, described as a shoulder. */
export function* slidingTrials(
  { patient, heads = [], borderline = [] }: Source,
  source: LoadedScan,
  random: Random,
): Generator<Trial> {
  const body = samplerOf(source);
  const { centre: middle, size } = wholeField(source);
  const places = (axis: number): number[] => {
    const count = Math.max(1, Math.ceil((size[axis] - FIELD_MM) / SLIDE_MM) + 1);
    return Array.from(
      { length: count },
      (_, n) => middle[axis] + (count > 1 ? (n / (count - 1) - 0.5) * (size[axis] - FIELD_MM) : 0),
    );
  };
  for (const z of places(2)) {
    for (const x of places(0)) {
      const depths = Array.from({ length: Math.floor(size[1] / 5) }, (_, n) => middle[1] - size[1] / 2 + 5 * n);
      const inBody = depths.filter((y) => [-40, 0, 40].some((dx) => body(x + dx, y, z) > -150));
      const centre: Vector = [x, inBody.length > 0 ? median(inBody) : middle[1], z];
      const plan: Rescan = {
        ...planFor({ centre, size: [FIELD_MM, FIELD_MM, FIELD_MM] }, random),
        pixelMm: 1,
        stepMm: 3,
        turn: { axis: [0, 0, 1], degrees: 0 },
      };
      const inside = (head: Pick<Head, 'centre'>): number =>
        FIELD_MM / 2 - Math.max(...subtract(head.centre, centre).map(Math.abs));
      const shown = [...heads, ...borderline]
        .filter((head) => inside(head) > CUT_MM)
        .map(({ side }) => sideIn(plan, side));
      const text = `EPAULE ${LETTERS[shown[0] ?? random.pick(EACH_SIDE)]}`;
      yield {
        ...{ patient, plan, family: 'sliding field', scan: rescan(body, plan), attributes: described(text, text) },
        header: shown.length > 0 ? 'hospital' : 'misleading',
        right: shown.map((side) => `${side} 2`),
        isDue: heads.some((head) => inside(head) >= WHOLE_MM),
      };
    }
  }
}

/** Copies of a shoulder that come with their original, each with thinner slices than it has, and images of nothing. */
export function* derivedTrials({ patient, heads }: Source, source: LoadedScan, random: Random): Generator<Trial> {
  if (!heads) return;
  const [{ centre, side }] = heads;
  const plan = { ...planFor({ centre, size: [190, 190, 160] }, random), mirrored: side === 'right', stepMm: 2 };
  const scan = rescan(samplerOf(source), plan);
  const copy = (family: string, words: string, label: string | null, more: Attributes = {}): Trial => ({
    ...{ patient, family, scan, header: 'hospital', besideShoulder: true },
    attributes: { ...described(SHOULDER_STUDY, `${SHOULDER_STUDY} ${words}`), ...more },
    ...{ right: label ? [`left ${label}`] : [], isDue: label !== null },
  });
  yield copy('map or MIP', '', null, {
    ImageType: ['DERIVED', 'SECONDARY', 'AXIAL', 'MAT_SPECIFIC'],
    RescaleType: 'MGML',
  });
  for (const words of ['Electron Density', 'VNC', 'MIP 10mm']) yield copy('map or MIP', words, null);
  for (const words of ['iMAR', 'MonoE 120 keV', 'SLAB 10mm']) yield copy('derived copy', words, '12');

  const attributes = described(SHOULDER_STUDY, SHOULDER_STUDY);
  const padded = rescan(samplerOf(source), { ...plan, size: [190, 190, 260], padding: 30_000 });
  yield {
    patient,
    family: 'bright padding',
    header: 'hospital',
    scan: padded,
    attributes: { ...attributes, PixelPaddingValue: 30_000 },
    right: ['left 2'],
    isDue: true,
  };
  yield {
    patient,
    family: 'air',
    header: 'misleading',
    scan: rescan(() => -1000, { ...plan, noiseHu: 10 }),
    attributes,
    right: [],
    isDue: false,
  };
}

/** A hip that comes by itself: operated, worn, or entered at the scanner in the wrong position. */
export function* hipTrials({ patient, hip }: Source, source: LoadedScan, random: Random): Generator<Trial> {
  if (!hip) return;
  for (const header of ['blank', 'misleading'] as const) {
    for (const alter of [PROSTHESES.anatomic, PROSTHESES.reverse, PROSTHESES['resurfacing cap'], DISEASES.arthritis]) {
      const plan = planFor(wholeField(source), random);
      const text = `EPAULE ${LETTERS[sideIn(plan, hip.side)]}`;
      const scan = rescan(alter(samplerOf(source), hip, random), plan);
      yield {
        patient,
        header,
        plan,
        scan,
        family: 'operated or worn hip',
        attributes: header === 'blank' ? {} : described(text, text),
        right: [],
        isDue: false,
      };
    }
    for (const axis of [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ] as Vector[]) {
      const plan = { ...planFor(wholeField(source), random), turn: { axis, degrees: 180 } };
      const attributes = header === 'blank' ? {} : described(SHOULDER_STUDY, SHOULDER_STUDY);
      const scan = rescan(samplerOf(source), plan);
      yield { patient, header, plan, scan, family: 'hip turned over', attributes, right: [], isDue: false };
    }
  }
}
