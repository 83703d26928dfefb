import type { Header } from '../../../dicom/header.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, weigh, type Mention, type Source } from './sources.js';
import { findRegions, findSides, findSurgery } from './vocabulary.js';
import { negationOf, termsOf, wordBefore, type Match } from './words.js';

const STILL_TO_COME = ['AVANT', 'PRE', 'BEFORE', 'VOR', 'PRIMA', 'FUTURE'];
/** A scan "for a prosthesis" mostly plans one, but may look at a painful one. */
const PURPOSE = ['POUR', 'FOR', 'FUR', 'FUER', 'PER'];
/** Before POSTOP, a "without" is about contrast. */
const DENIES_OPERATION = ['NON', 'NOT', 'PAS', 'NICHT'];

function mentionIn(words: string[], source: Source): Mention<boolean> | null {
  const found = findSurgery(words).filter(({ meaning }) => meaning !== 'noise' && meaning !== 'arthrogram');
  const having = (meaning: string): Match<string>[] => found.filter((match) => match.meaning === meaning);
  const cueOf = (match: Match<string>): string | undefined =>
    match.meaning === 'after'
      ? DENIES_OPERATION.find((word) => word === wordBefore(words, match))
      : (negationOf(words, match) ?? [...STILL_TO_COME, ...PURPOSE].find((word) => word === wordBefore(words, match)));
  const claims = [...having('implant'), ...having('after')];
  const planned = having('before').length > 0;
  const revised = having('revision').length > 0;
  if (claims.length === 0 && !planned && !revised) return null;

  const cued = (match: Match<string>): Match<string> => ({
    ...match,
    term: `${cueOf(match) ?? ''} ${match.term}`.trim(),
  });
  const terms = termsOf(found.map((match) => (claims.includes(match) ? cued(match) : match)));
  const standing = claims.filter((match) => !cueOf(match));

  if (revised && claims.length === 0) return planned ? { value: true, clear: false, terms } : null;
  if (planned) {
    const alreadyThere = revised || standing.some((match) => match.meaning === 'after');
    return { value: alreadyThere, clear: !alreadyThere, terms };
  }
  if (standing.length === 0) {
    const vague = revised || claims.some((match) => PURPOSE.includes(cueOf(match) ?? ''));
    return { value: revised, clear: !vague, terms };
  }
  const elsewhere =
    findRegions(words).some(({ meaning }) => ['other', 'remote', 'elbow'].includes(meaning)) ||
    findSides(words).some(({ meaning }) => meaning === 'opposite');
  const muddled = standing.length < claims.length || having('otherSurgery').length > 0 || elsewhere;
  // A protocol named for prostheses serves before and after the operation.
  const generic = source === 'protocolName' && having('after').length === 0;
  return { value: true, clear: !muddled && !generic, terms };
}

/** Whether the header speaks of a prosthesis that is in place, on whichever side. */
export function readProsthesis(header: Header): Reading<boolean> {
  const statements = statementsOf(header, mentionIn);
  const weighed = weigh(statements, ({ source }) => source !== 'protocolName');
  return weighed ?? reading<boolean>(null, 'silent');
}
