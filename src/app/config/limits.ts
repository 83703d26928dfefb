import { DEFAULT_LIMITS, SPARE_CONNECTIONS } from '../../dimse/server/limits.js';
import { formatStatus, Status } from '../../dimse/status.js';
import { MAX_COMMAND_BYTES, MAX_IDENTIFIER_BYTES } from '../../dimse/wire/channel.js';
import { MAX_CONTROL_PDU_BYTES } from '../../dimse/wire/framer.js';
import { MAX_ITEMS } from '../../dimse/wire/items.js';
import * as dicom from '../../dicom/limits.js';

export interface Limit {
  what: string;
  value: string;
  /** What happens to whatever exceeds it. */
  beyond: string;
}

const count = (value: number): string => value.toLocaleString('en');

function size(bytes: number): string {
  const power = Math.floor(Math.log2(bytes) / 10);
  return `${bytes / 1024 ** power} ${['bytes', 'KiB', 'MiB', 'GiB'][power]}`;
}

const { pduBytes, objectBytes, associations, requestMs, idleMs } = DEFAULT_LIMITS;
const ABORTED = 'The association is aborted';
const UNFILEABLE = 'The stack is held, and cannot be filed';
const UNREADABLE = `The object is refused with ${formatStatus(Status.CannotUnderstand)}`;

const ROWS: [string, string, string][] = [
  ['P-DATA PDU', size(pduBytes), ABORTED],
  ['Any other PDU', size(MAX_CONTROL_PDU_BYTES), ABORTED],
  ['Items in one list of an association PDU', count(MAX_ITEMS), ABORTED],
  ['Command set', size(MAX_COMMAND_BYTES), ABORTED],
  ['Query or match', size(MAX_IDENTIFIER_BYTES), ABORTED],
  ['Object', size(objectBytes), `The object is refused with ${formatStatus(Status.OutOfResources)}`],
  ['Sequence depth', count(dicom.MAX_SEQUENCE_DEPTH), UNREADABLE],
  ['Header, in memory', size(dicom.MAX_HEADER_BYTES), UNREADABLE],
  ['Inflated dataset', size(dicom.MAX_INFLATED_BYTES), UNREADABLE],
  ['Rows or columns', count(dicom.MAX_IMAGE_SIDE), UNREADABLE],
  ['Frame, compressed or decoded', size(dicom.MAX_FRAME_BYTES), 'The frame is not decoded, and its series is held'],
  ['Width, height or length of a stack', `${count(dicom.MAX_EXTENT_MM)} mm`, UNFILEABLE],
  ['Pixel spacing', `At least ${dicom.MIN_PIXEL_MM} mm`, UNFILEABLE],
  ['Open associations (`scp.maxAssociations`)', count(associations), 'Rejected as transient: local limit exceeded'],
  ['Further connections, not yet associated', count(SPARE_CONNECTIONS), 'The connection is closed'],
  ['TLS handshake, and then the association request', `${requestMs / 1000} s each`, 'The connection is closed'],
  [
    'Silence in an association (`scp.idleSeconds`)',
    `${idleMs / 1000} s`,
    'A release is asked for; without one, the association is aborted',
  ],
];

/** The limits on what is received, at their defaults. */
export const LIMITS: Limit[] = ROWS.map(([what, value, beyond]) => ({ what, value, beyond }));
