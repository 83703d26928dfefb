import { ProtocolError } from './pdu.js';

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
