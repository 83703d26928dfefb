import type { Arrival } from '../wire/link.js';

/**
 * The acceptor's side of PS3.8's state machine: `releasing` is its Sta7, and `colliding` its Sta10. Nothing is read once
 * an association is rejected, released or aborted, so those states need no rows.
 */
export type State = 'awaiting-request' | 'between-messages' | 'mid-message' | 'releasing' | 'colliding';

export type Action =
  /** Accept or reject the association. */
  | 'negotiate'
  /** Pass the fragment on. */
  | 'receive'
  /** Confirm the release: the session ended well. */
  | 'release'
  /** Confirm the release, but the session is broken. */
  | 'release-cut-off'
  /** Ask an idle peer for a release. */
  | 'ask-release'
  /** Both sides have asked at once. The peer, which opened the association, answers first. */
  | 'collide'
  /** The peer confirmed the release: the session ended well. */
  | 'part'
  /** Abort: the peer had more to send, and we may no longer answer it. */
  | 'too-late'
  /** Abort: this PDU is not allowed now. */
  | 'refuse'
  /** Abort: the peer kept us waiting. */
  | 'time-out'
  /** Abort: we are stopping. */
  | 'stop'
  /** The peer left an open association. */
  | 'lose'
  /** Hang up without a word, as port monitors expect. */
  | 'hang-up';

export const ACTIONS: Record<State, Record<Arrival['kind'], Action>> = {
  'awaiting-request': {
    'associate-request': 'negotiate',
    'associate-accept': 'refuse',
    'associate-reject': 'refuse',
    data: 'refuse',
    'release-request': 'refuse',
    'release-response': 'refuse',
    abort: 'hang-up',
    silence: 'hang-up',
    disconnect: 'hang-up',
    interrupt: 'hang-up',
  },
  'between-messages': {
    'associate-request': 'refuse',
    'associate-accept': 'refuse',
    'associate-reject': 'refuse',
    data: 'receive',
    'release-request': 'release',
    'release-response': 'refuse',
    abort: 'lose',
    silence: 'ask-release',
    disconnect: 'lose',
    interrupt: 'stop',
  },
  'mid-message': {
    'associate-request': 'refuse',
    'associate-accept': 'refuse',
    'associate-reject': 'refuse',
    data: 'receive',
    'release-request': 'release-cut-off',
    'release-response': 'refuse',
    abort: 'lose',
    silence: 'time-out',
    disconnect: 'lose',
    interrupt: 'stop',
  },
  releasing: {
    'associate-request': 'refuse',
    'associate-accept': 'refuse',
    'associate-reject': 'refuse',
    data: 'too-late',
    'release-request': 'collide',
    'release-response': 'part',
    abort: 'lose',
    silence: 'time-out',
    disconnect: 'lose',
    interrupt: 'stop',
  },
  colliding: {
    'associate-request': 'refuse',
    'associate-accept': 'refuse',
    'associate-reject': 'refuse',
    data: 'refuse',
    'release-request': 'refuse',
    'release-response': 'release',
    abort: 'lose',
    silence: 'time-out',
    disconnect: 'lose',
    interrupt: 'stop',
  },
};
