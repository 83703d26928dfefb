import type { Kernel, SeriesClass } from './types.js';

/** The smooth label is always the next number. */
const SHARP_LABELS = { shoulder: 1, elbow: 5, thorax: 7, contralateral: 9 };
const SHARP_SHOULDER_WITH_PHANTOMS = 3;
const OTHER = 11;
const STEP = 10;
const OTHER_STEP = 100;

const ANATOMY_WORDS: Record<SeriesClass['anatomy'], string> = {
  shoulder: 'Shoulder',
  elbow: 'Elbow',
  thorax: 'Thorax',
  contralateral: 'Contralateral Shoulder',
  other: 'Other',
};
const KERNEL_WORDS: Record<Kernel, string> = { sharp: 'Sharp', smooth: 'Smooth' };

function baseNumber({ anatomy, kernel, phantoms }: SeriesClass): number {
  if (anatomy === 'other') return OTHER;
  if (!kernel) throw new Error('Only a series of class Other can be labelled without a kernel.');
  const sharp = anatomy === 'shoulder' && phantoms ? SHARP_SHOULDER_WITH_PHANTOMS : SHARP_LABELS[anatomy];
  return kernel === 'sharp' ? sharp : sharp + 1;
}

function spell({ stage }: SeriesClass, n: number): string {
  return `${stage === 'postop' ? 'p' : ''}${n}`;
}

export function baseLabel(seriesClass: SeriesClass): string {
  return spell(seriesClass, baseNumber(seriesClass));
}

/** The first label of this class that the case does not hold yet. */
export function freeLabel(seriesClass: SeriesClass, taken: string[]): string {
  const isOther = seriesClass.anatomy === 'other';
  for (let n = baseNumber(seriesClass); ; n += isOther ? OTHER_STEP : STEP) {
    // 11, 111, 211 and so on always mean Other.
    if (!isOther && n % OTHER_STEP === OTHER) continue;
    const label = spell(seriesClass, n);
    if (!taken.includes(label)) return label;
  }
}

/** The class in a readme's words. The stage is left to the label. */
export function describeClass({ anatomy, kernel, phantoms }: SeriesClass): string {
  const kernelWord = kernel ? ` ${KERNEL_WORDS[kernel]}` : '';
  return `${ANATOMY_WORDS[anatomy]}${kernelWord} ${phantoms ? 'with' : 'without'} phantoms`;
}
