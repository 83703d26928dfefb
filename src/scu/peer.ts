import type { Remote } from '../dimse/client/connection.js';

/** An archive, under the name that the configuration gives it. */
export type Peer = Remote & { name: string };
