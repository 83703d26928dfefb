import type { Header } from '../../../dicom/header.js';
import type { Findings } from '../../../scase/types.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, weigh, type Mention, type Source } from './sources.js';
import { findRegions } from './vocabulary.js';
import { negationOf, termsOf } from './words.js';

export type Anatomy = NonNullable<Findings['anatomy']['value']>;

function mentionIn(words: string[], source: Source): Mention<Anatomy> | null {
  // Before the first region a negation is about contrast, as in CT W/O SHOULDER.
  const regions = findRegions(words)
    .filter(({ meaning }) => meaning !== 'noise')
    .filter((match, index) => index === 0 || !negationOf(words, match));
  const has = (...meanings: string[]): boolean => regions.some(({ meaning }) => meanings.includes(meaning));
  const mention = (value: Anatomy, clear: boolean): Mention<Anatomy> => ({ value, clear, terms: termsOf(regions) });
  // A study of several regions does not say which of them this series shows.
  const ofSeries = source === 'seriesDescription';

  if (has('shoulder')) return mention('shoulder', ofSeries || !has('elbow', 'thorax', 'other'));
  if (has('elbow')) return mention('elbow', ofSeries || !has('thorax', 'other'));
  if (has('nearShoulder', 'wholeBody')) return mention('shoulder', false);
  if (has('thorax')) return mention('thorax', true);
  return has('other') ? mention('other', true) : null;
}

/** The region that the descriptions and BodyPartExamined name. */
export function readAnatomy(header: Header): Reading<Anatomy> {
  // Protocols are often built on a chest or abdomen template, and keep its body part.
  const weighed = weigh(
    statementsOf(header, mentionIn),
    ({ source, value }) => source !== 'bodyPart' || value === 'shoulder' || value === 'elbow',
  );
  return weighed ?? reading<Anatomy>(null, 'silent', 'The header names no region of the body.');
}
