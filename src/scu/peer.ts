import type { Remote } from '../dimse/client/connection.js';

/** What holds for an archive however it is reached. config/shoulderdb.yaml explains each. */
export interface Manners {
  name: string;
  ippWidth?: number;
  issuer?: string;
  parallel: number;
  pauseSeconds: number;
  hours?: string;
  retries?: number;
  lateSeconds: number;
}

export interface DimsePeer extends Remote {
  name: string;
  root?: 'study' | 'patient';
  characterSet?: string;
  retrieveAeTitle?: string;
  get?: boolean;
}

export interface WebPeer extends Pick<Remote, 'timeouts' | 'tls' | 'user'> {
  name: string;
  url: string;
  token?: string;
}

export type Peer = Manners & (DimsePeer | WebPeer);

export const isWeb = (peer: DimsePeer | WebPeer): peer is WebPeer => 'url' in peer;
