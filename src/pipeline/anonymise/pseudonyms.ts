import { createHmac } from 'node:crypto';
import { ippKey } from '../../scase/ipp.js';
import type { Case } from '../../scase/types.js';

/** Without N and P, which start an SCase ID, and without what reads as a 0 or a 1. */
const ALPHABETS = ['ABCDEFGHJKLMQRSTUVWXYZ', '23456789'];
const PSEUDONYM_LENGTH = 12;
const [FEWEST_DAYS, MOST_DAYS] = [366, 3652];

const keyed = (key: Uint8Array, text: string): Buffer => createHmac('sha256', key).update(text).digest();

/** Letters and digits alternate, so that it cannot spell initials or a number by chance. */
export function pseudonymOf(key: Uint8Array, { id }: Pick<Case, 'id'>): string {
  const digest = keyed(key, `pseudonym:${id}`);
  return Array.from({ length: PSEUDONYM_LENGTH }, (_, at) => {
    const alphabet = ALPHABETS[at % 2]!;
    return alphabet[digest.readUInt16BE(2 * at) % alphabet.length];
  }).join('');
}

/** The days to add to each date of a patient, in all of their cases: one to ten years back. */
export function dateOffsetOf(key: Uint8Array, { ipp }: Pick<Case, 'ipp'>): number {
  return -(FEWEST_DAYS + (keyed(key, `offset:${ippKey(ipp)}`).readUInt32BE() % (MOST_DAYS - FEWEST_DAYS + 1)));
}

/** One for each case, since a scan of both shoulders is filed in two, and leaves under two pseudonyms. */
export function uidKeyOf(key: Uint8Array, { id }: Pick<Case, 'id'>): Uint8Array {
  return keyed(key, `export:${id}`);
}
