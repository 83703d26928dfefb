// The scans of a small lab: two patients, each with studies of two series, and every series in two versions.
import { pixelsOf } from '../support/lab.js';
import { study } from '../support/node.js';
import { steps } from '../support/series.js';

export const SLICES = 8;
export const PATIENTS = ['700100', '700200'];
export const SERIES = [
  { ipp: '700100', studyUid: '2.25.1', seriesUid: '2.25.11', kernel: 'BONE' },
  { ipp: '700100', studyUid: '2.25.1', seriesUid: '2.25.12', kernel: 'STANDARD' },
  { ipp: '700100', studyUid: '2.25.2', seriesUid: '2.25.21', kernel: 'BONE', studyDate: '20240601' },
  { ipp: '700200', studyUid: '2.25.3', seriesUid: '2.25.31', kernel: 'BONE' },
];

/** How a series may come. All but the corrected one have the same pixels. */
export const VARIANTS = ['plain', 'corrected', 'another birth date', 'another patient'] as const;
export type Variant = (typeof VARIANTS)[number];

const made = new Map<string, string[]>();

export function filesOf(series: number, variant: Variant) {
  const own = SERIES[series]!;
  const changes = {
    plain: {},
    corrected: { seed: 1 },
    'another birth date': { birthDate: '19600101' },
    'another patient': { ipp: PATIENTS.find((ipp) => ipp !== own.ipp), studyUid: `${own.studyUid}9` },
  }[variant];
  const key = `${series} ${variant}`;
  if (!made.has(key))
    made.set(key, study({ ...own, z: steps(SLICES), attributes: { SeriesTime: '101500' }, ...changes }));
  return made.get(key)!;
}

/** The series and version of each image, by the digest of its pixels. */
export const IMAGES = new Map<string, { series: number; isCorrected: boolean }>();
for (const series of SERIES.keys()) {
  for (const variant of ['plain', 'corrected'] as const) {
    for (const digest of await pixelsOf(filesOf(series, variant)))
      IMAGES.set(digest, { series, isCorrected: variant !== 'plain' });
  }
}
