import type { Header } from '../../../dicom/header.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, weigh, type Mention } from './sources.js';
import { findPhantoms } from './vocabulary.js';
import { negationOf } from './words.js';

function mentionIn(words: string[]): Mention<boolean> | null {
  const found = findPhantoms(words);
  const match = found.find(({ meaning }) => meaning === 'phantom') ?? found[0];
  if (!match) return null;
  const negation = negationOf(words, match);
  if (negation) return { value: false, clear: true, terms: [`${negation} ${match.term}`] };
  return { value: true, clear: match.meaning === 'phantom', terms: [match.term] };
}

/** Whether the header speaks of calibration phantoms. */
export function readPhantoms(header: Header): Reading<boolean> {
  const weighed = weigh(statementsOf(header, mentionIn));
  return weighed ?? reading<boolean>(null, 'silent');
}
