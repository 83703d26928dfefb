import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../common/decode-text.js';
import { faultName } from '../../dimse/wire/fault.js';
import { UsageError } from '../errors.js';

const MAX_BYTES = 16 * 1024;

function readFrom(file: string, setting: string): string {
  try {
    if (statSync(file).size <= MAX_BYTES) return decodeText(readFileSync(file));
  } catch (error) {
    throw new UsageError(
      `${setting} cannot be read (${faultName(error)}). Check that ${file} exists, and that this user may read it.`,
    );
  }
  throw new UsageError(`${setting} is larger than 16 KiB. Check that ${file} holds the secret alone.`);
}

/** A password or token, from a file or the environment. `key` is as in peers.web.token. No error quotes it. */
export function readSecret(key: string, file?: string, variable?: string): string | undefined {
  if (file === undefined && variable === undefined) return undefined;
  const setting = `${key}${file === undefined ? 'Env' : 'File'}`;
  const secret = (file === undefined ? (process.env[variable!] ?? '') : readFrom(file, setting)).replace(
    /[\r\n]+$/,
    '',
  );
  if (secret === '')
    throw new UsageError(
      `${setting} names ${file === undefined ? 'a variable that is not set' : 'an empty file'}. Put the secret there.`,
    );
  if (/\p{Cc}/u.test(secret) || secret.length > MAX_BYTES)
    throw new UsageError(`${setting} gives more than one line. Leave only the secret there.`);
  return secret;
}
