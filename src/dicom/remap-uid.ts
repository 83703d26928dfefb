import { createHmac } from 'node:crypto';

const UUID_BYTES = 16;

/** The same UID always gives the same new one under one key, so references between files still hold. */
export function remapUid(key: Uint8Array, uid: string): string {
  const uuid = createHmac('sha256', key).update(`uid:${uid}`).digest().subarray(0, UUID_BYTES);
  // What follows 2.25 must be a UUID: version 8 is the one for a hash of one's own choice.
  uuid.writeUInt8((uuid.readUInt8(6) & 0x0f) | 0x80, 6);
  uuid.writeUInt8((uuid.readUInt8(8) & 0x3f) | 0x80, 8);
  return `2.25.${BigInt(`0x${uuid.toString('hex')}`)}`;
}
