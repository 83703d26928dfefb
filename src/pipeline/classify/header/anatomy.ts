import type { Header } from '../../../dicom/header.js';
import type { Anatomy } from '../../../scase/types.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, weigh, type Mention, type Source } from './sources.js';
import { findRegions } from './vocabulary.js';
import { negationOf, termsOf } from './words.js';

/** `remote` is a part that no scan shares with a shoulder: a hip, a leg or a hand. */
export type Region = Anatomy | 'remote';

export interface RegionReadings {
  /** From the series description. */
  series: Reading<Region>;
  /** From the texts that all series of a study tend to share. */
  study: Reading<Region>;
}

function mentionIn(words: string[], source: Source): Mention<Region> | null {
  // Before the first region a negation is about contrast, as in CT W/O SHOULDER.
  const regions = findRegions(words)
    .filter(({ meaning }) => meaning !== 'noise')
    .filter((match, index) => index === 0 || !negationOf(words, match));
  const has = (...meanings: string[]): boolean => regions.some(({ meaning }) => meanings.includes(meaning));
  const mention = (value: Region, clear: boolean): Mention<Region> => ({ value, clear, terms: termsOf(regions) });
  // A study of several regions does not say which of them this series shows.
  const ofSeries = source === 'seriesDescription';

  if (has('shoulder')) return mention('shoulder', ofSeries || !has('elbow', 'thorax', 'other', 'remote'));
  if (has('elbow')) return mention('elbow', ofSeries || !has('thorax', 'other', 'remote'));
  if (has('nearShoulder', 'wholeBody')) return mention('shoulder', false);
  if (has('thorax')) return mention('thorax', true);
  if (has('other')) return mention('other', true);
  return has('remote') ? mention('remote', true) : null;
}

/** The region that the descriptions and BodyPartExamined name. */
export function readRegion(header: Header): RegionReadings {
  const statements = statementsOf(header, mentionIn);
  const ofSeries = statements.filter(({ source }) => source === 'seriesDescription');
  // Protocols are often built on a chest or abdomen template, and keep its body part.
  const study = weigh(
    statements.filter((statement) => !ofSeries.includes(statement)),
    ({ source, value }) => source !== 'bodyPart' || value === 'shoulder' || value === 'elbow',
  );
  return {
    series: weigh(ofSeries) ?? reading<Region>(null, 'silent', 'The series description names no region of the body.'),
    study: study ?? reading<Region>(null, 'silent'),
  };
}
