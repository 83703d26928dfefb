import { createHmac } from 'node:crypto';
import { ippKey } from '../../scase/ipp.js';
import type { Case } from '../../scase/types.js';
import { DAY_MICROSECONDS, type Offset } from './dates.js';

/** Without N and P, which start an SCase ID, and without what reads as a 0 or a 1. */
const ALPHABETS = ['ABCDEFGHJKLMQRSTUVWXYZ', '23456789'];
const PSEUDONYM_LENGTH = 12;
const [FEWEST_DAYS, MOST_DAYS] = [366, 3652];
/** An hour, so that no time of day stays near the true one. */
const LEAST_SHIFT = DAY_MICROSECONDS / 24;

const keyed = (key: Uint8Array, text: string): Buffer => createHmac('sha256', key).update(text).digest();

/** Letters and digits alternate, so that it cannot spell initials or a number by chance. */
export function pseudonymOf(key: Uint8Array, { id }: Pick<Case, 'id'>): string {
  const digest = keyed(key, `pseudonym:${id}`);
  return Array.from({ length: PSEUDONYM_LENGTH }, (_, at) => {
    const alphabet = ALPHABETS[at % 2]!;
    return alphabet[digest.readUInt16BE(2 * at) % alphabet.length];
  }).join('');
}

/** What is added to each moment of a patient, in all of their cases: one to ten years back. */
export function offsetOf(key: Uint8Array, { ipp }: Pick<Case, 'ipp'>): Offset {
  const digest = keyed(key, `offset:${ippKey(ipp)}`);
  return {
    days: -(FEWEST_DAYS + (digest.readUInt32BE() % (MOST_DAYS - FEWEST_DAYS + 1))),
    microseconds: LEAST_SHIFT + (digest.readUIntBE(4, 6) % (DAY_MICROSECONDS - 2 * LEAST_SHIFT)),
  };
}

/** One for each case, since a scan of both shoulders is filed in two, and leaves under two pseudonyms. */
export function uidKeyOf(key: Uint8Array, { id }: Pick<Case, 'id'>): Uint8Array {
  return keyed(key, `export:${id}`);
}
