// Command sets are flat and always implicit little endian. One is read and one written for every image, so they
// skip the general dataset parser.
import type { Answer, Counts } from '../types.js';
import { ProtocolError } from './pdu.js';

export const CommandField = { Store: 0x01, Get: 0x10, Find: 0x20, Move: 0x21, Echo: 0x30, Cancel: 0x0fff } as const;
/** Set in the command field of a response. */
export const RESPONSE_BIT = 0x8000;

export interface Command extends Counts {
  field: number;
  hasDataset: boolean;
  sopClassUid?: string;
  sopInstanceUid?: string;
  messageId?: number;
  respondingTo?: number;
  priority?: number;
  status?: number;
  comment?: string;
  moveDestination?: string;
  moveOriginatorAe?: string;
  moveOriginatorMessageId?: number;
}

type Key = Exclude<keyof Command, 'hasDataset'> | 'datasetType';
type Values = Partial<Record<Key, string | number>>;
type Vr = 'US' | 'UI' | 'AE' | 'LO';

/** By element number within group 0000, ascending. */
const ELEMENTS = new Map<number, [Key, Vr]>([
  [0x0002, ['sopClassUid', 'UI']],
  [0x0100, ['field', 'US']],
  [0x0110, ['messageId', 'US']],
  [0x0120, ['respondingTo', 'US']],
  [0x0600, ['moveDestination', 'AE']],
  [0x0700, ['priority', 'US']],
  [0x0800, ['datasetType', 'US']],
  [0x0900, ['status', 'US']],
  [0x0902, ['comment', 'LO']],
  [0x1000, ['sopInstanceUid', 'UI']],
  [0x1020, ['remaining', 'US']],
  [0x1021, ['completed', 'US']],
  [0x1022, ['failed', 'US']],
  [0x1023, ['warning', 'US']],
  [0x1030, ['moveOriginatorAe', 'AE']],
  [0x1031, ['moveOriginatorMessageId', 'US']],
]);
const HEADER_BYTES = 8;
const NO_DATASET = 0x0101;
const WITH_DATASET = 0x0001;
const MAX_US = 0xffff;
const MAX_TEXT = 64;

/** Elements that we have no use for are skipped; of a number with several values, the first counts. */
export function decodeCommand(bytes: Buffer): Command {
  const values: Values = {};
  for (let at = 0; at < bytes.length;) {
    const start = at + HEADER_BYTES;
    const end = start > bytes.length ? Infinity : start + bytes.readUInt32LE(at + 4);
    if (end > bytes.length) throw new ProtocolError('a command that is cut off');
    const known = bytes.readUInt16LE(at) === 0 ? ELEMENTS.get(bytes.readUInt16LE(at + 2)) : undefined;
    if (known) {
      const [key, vr] = known;
      if (vr !== 'US') values[key] = bytes.toString('latin1', start, end).replaceAll('\0', ' ').trim();
      else if (end - start >= 2) values[key] = bytes.readUInt16LE(start);
    }
    at = end;
  }
  const { datasetType, ...rest } = values;
  if (rest.field === undefined || datasetType === undefined) throw new ProtocolError('a command without its type');
  return { ...rest, hasDataset: datasetType !== NO_DATASET } as Command;
}

function encodeValue(value: string | number, vr: Vr): Buffer {
  if (typeof value === 'number') {
    const capped = Math.min(value, MAX_US);
    return Buffer.from([capped & 0xff, capped >> 8]);
  }
  // A command has no character set, and a backslash would start a second value.
  const text = value.slice(0, MAX_TEXT).replace(/[^ -~]|\\/g, '?');
  const padding = vr === 'UI' ? '\0' : ' ';
  return Buffer.from(text.length % 2 ? text + padding : text, 'latin1');
}

function encodeElement(element: number, value: Buffer): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + value.length);
  bytes.writeUInt16LE(0, 0);
  bytes.writeUInt16LE(element, 2);
  bytes.writeUInt32LE(value.length, 4);
  value.copy(bytes, HEADER_BYTES);
  return bytes;
}

export function encodeCommand(command: Command): Buffer {
  const values: Values = { ...command, datasetType: command.hasDataset ? WITH_DATASET : NO_DATASET };
  const elements: Buffer[] = [];
  for (const [element, [key, vr]] of ELEMENTS) {
    const value = values[key];
    if (value !== undefined) elements.push(encodeElement(element, encodeValue(value, vr)));
  }
  const groupLength = Buffer.allocUnsafe(4);
  groupLength.writeUInt32LE(elements.reduce((sum, { length }) => sum + length, 0));
  return Buffer.concat([encodeElement(0, groupLength), ...elements]);
}

export function responseTo(request: Command, answer: Answer & Counts): Omit<Command, 'hasDataset'> {
  const { sopClassUid, sopInstanceUid, messageId = 0 } = request;
  return { ...answer, field: request.field | RESPONSE_BIT, respondingTo: messageId, sopClassUid, sopInstanceUid };
}
