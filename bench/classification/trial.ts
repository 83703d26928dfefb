import type { Attributes } from '../../src/dicom/dictionary.js';
import { unit } from '../../src/dicom/geometry.js';
import type { Scan } from '../../src/imaging/volume/scan.js';
import { opposite, type OneSide } from '../../src/scase/matching/sides.js';
import type { Random } from './random.js';
import type { Field, Rescan } from './rescan.js';

/** The hospital's own words; none at all, not even a kernel's name; or words that are wrong. */
export type HeaderStyle = 'hospital' | 'blank' | 'misleading';

/** One series, and what may become of it. */
export interface Trial {
  patient: string;
  family: string;
  header: HeaderStyle;
  scan: Scan;
  attributes: Attributes;
  /** It comes in one study with a plain left shoulder. */
  besideShoulder?: boolean;
  /** Every filing that is right, as the case's side and the label: `left p2`. Any other is wrong. */
  right: string[];
  /** A person would file it at a glance, so a hold is needless. */
  isDue: boolean;
  /** For tuning: where to look, and how it was scanned. */
  plan?: Rescan;
}

export const STYLES: HeaderStyle[] = ['hospital', 'blank', 'misleading'];
export const LETTERS = { left: 'G', right: 'D' };

export function described(study: string, series: string, isSharp = false): Attributes {
  return {
    StudyDescription: `CT ${study}`,
    SeriesDescription: `${series} ${isSharp ? 'OS' : 'STD'}`.trim(),
    ConvolutionKernel: isSharp ? 'BONE' : 'STANDARD',
  };
}

/** A field scanned in a random position, grid and dose. */
export function planFor(field: Field, random: Random): Rescan {
  const direction = (): number => random.within(-1, 1);
  const widest = Math.max(field.size[0], field.size[1]);
  return {
    ...field,
    pixelMm: Math.max(widest / 320, random.within(0.7, 1.05)),
    stepMm: Math.min(field.size[2] / 32, random.pick(widest > 320 ? [2.5, 3, 5] : [1, 1.25, 2, 2.5, 3, 4])),
    mirrored: random.chance(0.5),
    turn: {
      axis: unit([direction(), direction(), direction()]),
      degrees: random.chance(0.7) ? random.within(0, 15) : 0,
    },
    origin: [150 * direction(), 200 * direction(), 900 * direction()],
    prone: random.chance(0.2),
    feetFirst: random.chance(0.3),
    padding: random.pick([-1000, -2000, -3024]),
    noiseHu: random.pick([0, 0, 0, 5, 10]),
    sharpened: false,
    seed: Math.floor(random.within(0, 1e9)),
  };
}

export const sideIn = ({ mirrored }: Rescan, side: OneSide): OneSide => (mirrored ? opposite(side) : side);
