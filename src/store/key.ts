import { createHmac, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { ippKey } from '../scase/ipp.js';
import { replaceFile, unlessMissing } from './durable.js';
import { BlockedError } from './errors.js';

const KEY_FILE = 'secret.key';
const KEY_FORMAT = /^shoulderdb-key-1 ([0-9a-f]{64})$/;

const keyedHash = (key: Uint8Array, text: string): string => createHmac('sha256', key).update(text).digest('hex');

export const fingerprintOf = (key: Uint8Array): string => keyedHash(key, 'fingerprint').slice(0, 32);
export const patientHash = (key: Uint8Array, ipp: string): string => keyedHash(key, `patient ${ippKey(ipp)}`);
/** Short, since a name has many pieces. The IPP keeps two patients' like names apart. */
export const nameHash = (key: Uint8Array, ipp: string, piece: string): string =>
  keyedHash(key, `name ${ippKey(ipp)} ${piece}`).slice(0, 8);
export const studyHash = (key: Uint8Array, remappedUid: string): string => keyedHash(key, `study ${remappedUid}`);

/** The secret behind every remapped UID, or null if there is none yet. */
export async function readKey(stateDir: string): Promise<Uint8Array | null> {
  const content = await unlessMissing(readFile(path.join(stateDir, KEY_FILE), 'utf8'));
  if (content === null) return null;
  const hex = KEY_FORMAT.exec(content.trim())?.[1];
  if (!hex) {
    throw new BlockedError(
      `${KEY_FILE} in stateDir is damaged. Restore it from a backup. ` +
        'If it is lost for good, delete the file and run `shoulderdb rekey`.',
    );
  }
  return Buffer.from(hex, 'hex');
}

/** For what must go on without it: null also where it is damaged or cannot be read. */
export function keyAtHand(stateDir: string): Uint8Array | null {
  try {
    const hex = KEY_FORMAT.exec(readFileSync(path.join(stateDir, KEY_FILE), 'utf8').trim())?.[1];
    return hex ? Buffer.from(hex, 'hex') : null;
  } catch {
    return null;
  }
}

export async function createKey(stateDir: string): Promise<Uint8Array> {
  const key = randomBytes(32);
  await replaceFile(path.join(stateDir, KEY_FILE), `shoulderdb-key-1 ${key.toString('hex')}\n`, 0o600);
  return key;
}
