import { PDU_HEADER_BYTES, ProtocolError } from './pdu.js';

/** In an association PDU, or within one of its items. 128 contexts with three kinds of negotiation each still fit. */
export const MAX_ITEMS = 400;

const FIRST_ITEM = 74;
const ITEM_HEADER_BYTES = 4;
/** By item type, where its sub-items begin: presentation contexts, then user information (PS3.8 9.3.2 and 9.3.3). */
const FIRST_SUB_ITEM: Record<number, number> = { 0x20: 8, 0x21: 8, 0x50: 4 };

function itemsIn(bytes: Buffer, start: number): Buffer[] {
  const items: Buffer[] = [];
  for (let at = start; at + ITEM_HEADER_BYTES <= bytes.length;) {
    const end = at + ITEM_HEADER_BYTES + bytes.readUInt16BE(at + 2);
    if (items.push(bytes.subarray(at, end)) > MAX_ITEMS) {
      throw new ProtocolError(`an association PDU with a list of more than ${MAX_ITEMS} items`);
    }
    at = end;
  }
  return items;
}

/** The library's time grows with the square of a list's length: one PDU could stall every sender for seconds. */
export function checkItemCounts(pdu: Buffer): void {
  for (const item of itemsIn(pdu, FIRST_ITEM)) itemsIn(item, FIRST_SUB_ITEM[item[0]!] ?? item.length);
}

const [APPLICATION_CONTEXT, USER_INFORMATION, ROLE, USER_IDENTITY] = [0x10, 0x50, 0x54, 0x58];
const DICOM_CONTEXT = '1.2.840.10008.3.1.1.1';

const itemOf = (pdu: Buffer, type: number): Buffer | undefined =>
  itemsIn(pdu, FIRST_ITEM).find(([first]) => first === type);
const uidIn = (bytes: Buffer): string => bytes.toString('latin1').replace(/[\0 ]+$/, '');

/** Version 1 is bit 0 (PS3.8 9.3.2). */
export const hasOurVersion = (pdu: Buffer): boolean => (pdu.readUInt16BE(PDU_HEADER_BYTES) & 1) === 1;

export function hasOurContext(pdu: Buffer): boolean {
  const item = itemOf(pdu, APPLICATION_CONTEXT);
  return item !== undefined && uidIn(item.subarray(ITEM_HEADER_BYTES)) === DICOM_CONTEXT;
}

/** The SOP classes for which an acceptance denies us the SCP role. Some archives answer no role, and send all the same. */
export function deniedRoles(pdu: Buffer): string[] {
  return itemsIn(itemOf(pdu, USER_INFORMATION) ?? Buffer.alloc(0), ITEM_HEADER_BYTES)
    .filter((item) => item[0] === ROLE && item.at(-1) === 0)
    .map((item) => uidIn(item.subarray(ITEM_HEADER_BYTES + 2, -2)));
}

const withLength = (bytes: Buffer): Buffer => Buffer.concat([Buffer.of(bytes.length >> 8, bytes.length & 0xff), bytes]);
const encodeItem = (type: number, ...parts: Buffer[]): Buffer =>
  Buffer.concat([Buffer.of(type, 0), withLength(Buffer.concat(parts))]);

/** Adds a name, or a name and a password, to an association request (PS3.7 D.3.3.7). No positive response is asked for. */
export function withUserIdentity(pdu: Buffer, { name, password }: { name: string; password?: string }): Buffer {
  const fields = [name, password ?? ''].map((field) => withLength(Buffer.from(field)));
  const identity = encodeItem(USER_IDENTITY, Buffer.of(password === undefined ? 1 : 2, 0), ...fields);
  const items = itemsIn(pdu, FIRST_ITEM).map((each) =>
    each[0] === USER_INFORMATION ? encodeItem(USER_INFORMATION, each.subarray(ITEM_HEADER_BYTES), identity) : each,
  );
  const whole = Buffer.concat([pdu.subarray(0, FIRST_ITEM), ...items]);
  whole.writeUInt32BE(whole.length - PDU_HEADER_BYTES, 2);
  return whole;
}
