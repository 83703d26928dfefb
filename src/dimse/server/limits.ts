import type { Limits } from '../types.js';
import { MAX_OBJECT_BYTES } from '../wire/incoming-store.js';
import { MAX_PDU_BYTES } from '../wire/pdu.js';

export const DEFAULT_LIMITS: Limits = {
  pduBytes: MAX_PDU_BYTES,
  objectBytes: MAX_OBJECT_BYTES,
  associations: 128,
  requestMs: 30_000,
  // An archive may hold its association open while it recalls the next series from slow storage.
  idleMs: 10 * 60_000,
};

/** Connections allowed beyond the associations, for peers that have yet to ask or are being turned away. */
export const SPARE_CONNECTIONS = 256;
