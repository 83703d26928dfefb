import { add, unit, type Vector } from '../../src/dicom/geometry.js';
import type { Scan } from '../../src/imaging/volume/scan.js';
import type { LoadedScan } from '../support/real-ct.js';
import { metal, METALS, phantom } from './inserts.js';
import { HEADS, type Head } from './patients.js';
import { Random } from './random.js';
import { rescan, samplerOf, wholeField, type Field, type Rescan } from './rescan.js';

export const TOPICS = ['anatomy', 'shoulders', 'kernel', 'prosthesis', 'phantoms'] as const;

/** Every acceptable answer. With `held`, a sure prosthesis finding is wrong whatever its value. */
export type Truth = Record<(typeof TOPICS)[number], unknown[]> & { held?: boolean };

export interface Variant {
  family: string;
  scan: Scan;
  truth: Truth;
  plan?: Rescan;
}

const mirror = (value: unknown): unknown => (value === 'left' ? 'right' : value === 'right' ? 'left' : value);

function planFor(field: Field, source: LoadedScan, random: Random): Rescan {
  const native = source.planes[0].spacing[0];
  const direction = (): number => random.within(-1, 1);
  return {
    ...field,
    pixelMm: Math.max(Math.max(field.size[0], field.size[1]) / 420, native * random.within(0.6, 1.1)),
    stepMm: random.pick([0.3, 0.625, 1, 1.25, 2, 3, 5]),
    mirrored: random.chance(0.5),
    turn: {
      axis: unit([direction(), direction(), direction()]),
      degrees: random.chance(0.7) ? random.within(0, 15) : 0,
    },
    origin: [150 * direction(), 200 * direction(), 900 * direction()],
    prone: random.chance(0.2),
    feetFirst: random.chance(0.3),
    padding: random.pick([-1000, -2000, -3024]),
    noiseHu: random.pick([0, 0, 0, 5, 10, 20]),
    sharpened: false,
    seed: Math.floor(random.within(0, 1e9)),
  };
}

/** A field of 150 to 300 mm that holds the whole joint, and ends where the source does. */
function shoulderField({ centre, side }: Head, random: Random): Field {
  const [width, length, above] = [random.within(150, 300), random.within(130, 220), random.within(55, 75)];
  const medial = random.within(0, width / 2 - 62) * (side === 'left' ? -1 : 1);
  return { centre: add(centre, [medial, random.within(0, 20), above - length / 2]), size: [width, width, length] };
}

function backOf(source: LoadedScan, [x, y, z]: Vector): number {
  const sample = samplerOf(source);
  const depths = [-40, 0, 40].flatMap((dx) =>
    [-80, -40, 0].map((dz) => {
      let depth = y + 30;
      while (sample(x + dx, depth, z + dz) > -500 || sample(x + dx, depth + 25, z + dz) > -200) depth++;
      return depth;
    }),
  );
  return Math.min(y + 125, Math.max(...depths));
}

/** The scan itself, then its variants. */
export function* variantsOf(name: string, source: LoadedScan, truth: Truth, seed: number): Generator<Variant> {
  const random = new Random([...name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed));
  const variant = (family: string, plan: Rescan, changes: Partial<Truth> = {}): Variant => {
    const known = { ...truth, ...changes };
    const sided = plan.mirrored
      ? { shoulders: known.shoulders.map(mirror), prosthesis: known.prosthesis.map(mirror) }
      : {};
    return { family, plan, scan: rescan(source, plan), truth: { ...known, ...sided } };
  };
  yield { family: 'real', scan: source, truth };

  const whole = wholeField(source);
  const grown: Vector = [whole.size[0], whole.size[1], whole.size[2] + 80];
  for (let n = 0; n < 8; n++) {
    const plan = planFor(whole, source, random);
    // Resampling would blur a sharp scan into a smooth one.
    if (truth.kernel.includes('sharp'))
      yield variant('whole', {
        ...plan,
        pixelMm: source.planes[0].spacing[0],
        stepMm: 1,
        turn: { ...plan.turn, degrees: 0 },
      });
    else yield variant('whole', plan.turn.degrees > 0 ? { ...plan, size: grown } : plan);
  }

  for (const head of HEADS[name] ?? []) {
    const shown = { anatomy: ['shoulder'], shoulders: [head.side] };
    const crop = (): Rescan => planFor(shoulderField(head, random), source, random);
    for (let n = 0; n < 16; n++) yield variant('one shoulder', crop(), shown);
    for (let n = 0; n < 5; n++) {
      const plan = crop();
      const centre: Vector = [head.centre[0], head.centre[1], head.centre[2] - plan.size[2] / 2 - random.within(0, 30)];
      yield variant('cut shoulder', { ...plan, centre }, { anatomy: ['thorax', 'other'], shoulders: ['none'] });
    }
    for (let n = 0; n < 20; n++) {
      const kind = METALS[n % METALS.length];
      const held = kind === 'plate' || kind === 'anchors';
      const insert = metal(kind, head, random);
      if (held)
        yield variant('plate or anchors', { ...crop(), insert }, { ...shown, held, prosthesis: ['none', head.side] });
      else if (n < 3)
        yield variant(
          'prosthesis',
          { ...planFor({ ...whole, size: grown }, source, random), insert },
          { prosthesis: [head.side] },
        );
      else yield variant('prosthesis', { ...crop(), insert }, { ...shown, prosthesis: [head.side] });
    }
    for (let n = 0; n < 4; n++) {
      const pixelMm = source.planes[0].spacing[0] * random.within(0.6, 0.8);
      yield variant(
        'sharpened',
        { ...crop(), pixelMm, sharpened: true, noiseHu: random.within(30, 70) },
        { ...shown, kernel: ['sharp'] },
      );
    }
    // The small field of shoulder-left ends before the back does.
    for (let n = 0; n < (whole.size[1] > 300 ? 10 : 0); n++) {
      const centre = add(head.centre, [head.side === 'left' ? -55 : 55, 55, -30]);
      const insert = phantom(centre[0], backOf(source, centre), random);
      yield variant(
        'rods',
        { ...planFor({ centre, size: [270, 270, 200] }, source, random), insert },
        { ...shown, phantoms: [true] },
      );
    }
  }
}
