import { describe, expect, it, vi } from 'vitest';
import { ACTIONS, type State } from '../../src/dimse/server/states.js';
import { Pdu, type ScriptedSender } from '../support/scripted-sender.js';
import { rig } from './server-rig.js';
import * as wire from '../support/scripted-sender.js';

type Event = keyof (typeof ACTIONS)[State];
type Cause = (sender: ScriptedSender, state: State, stop: () => Promise<void>) => unknown;

const LAST_FRAGMENT = wire.onePerPdu(wire.pdvs(1, 'data', Buffer.alloc(2)));
/** Where the association goes on, a release follows, so that every cell ends in a closed connection. */
const CAUSES: Record<Event, Cause> = {
  'associate-request': (sender) => sender.send(wire.associateRequest(), wire.RELEASE),
  'associate-accept': (sender) => sender.send(wire.pdu(Pdu.Accept, wire.associateRequest().subarray(6))),
  'associate-reject': (sender) => sender.send(wire.pdu(Pdu.Reject, Buffer.from([0, 1, 1, 1]))),
  data: (sender, state) =>
    sender.send(state === 'mid-message' ? LAST_FRAGMENT : wire.store('1', Buffer.alloc(2)), wire.RELEASE),
  'release-request': (sender) => sender.send(wire.RELEASE),
  'release-response': (sender) => sender.send(wire.RELEASED),
  abort: (sender) => sender.send(wire.ABORT),
  silence: () => {},
  disconnect: (sender) => sender.socket.end(),
  interrupt: (_sender, _state, stop) => stop(),
};

const { Accept, Data, Release, Released, Abort } = Pdu;
const BROKEN = ['broken'];
const DROPPED = ['open 1', 'abandon 1', 'broken'];
const STORED = ['open 1', 'finish 1', 'released'];

/** A release request here makes a collision, which the peer then leaves unanswered. */
const AFTER_OUR_REQUEST: Record<Event, [number[], string[]]> = {
  'associate-request': [[Abort], BROKEN],
  'associate-accept': [[Abort], BROKEN],
  'associate-reject': [[Abort], BROKEN],
  data: [[Abort], BROKEN],
  'release-request': [[Abort], BROKEN],
  'release-response': [[Abort], BROKEN],
  abort: [[], BROKEN],
  silence: [[Abort], BROKEN],
  disconnect: [[], BROKEN],
  interrupt: [[Abort], BROKEN],
};

/** What the peer receives, and what the session is told. */
const EXPECTED: Record<State, Record<Event, [number[], string[]]>> = {
  'awaiting-request': {
    'associate-request': [[Accept, Released], ['released']],
    'associate-accept': [[Abort], []],
    'associate-reject': [[Abort], []],
    data: [[Abort], []],
    'release-request': [[Abort], []],
    'release-response': [[Abort], []],
    abort: [[], []],
    silence: [[], []],
    disconnect: [[], []],
    interrupt: [[], []],
  },
  'between-messages': {
    'associate-request': [[Abort], BROKEN],
    'associate-accept': [[Abort], BROKEN],
    'associate-reject': [[Abort], BROKEN],
    data: [[Data, Released], STORED],
    'release-request': [[Released], ['released']],
    'release-response': [[Abort], BROKEN],
    abort: [[], BROKEN],
    silence: [[Release, Abort], BROKEN],
    disconnect: [[], BROKEN],
    interrupt: [[Abort], BROKEN],
  },
  'mid-message': {
    'associate-request': [[Abort], DROPPED],
    'associate-accept': [[Abort], DROPPED],
    'associate-reject': [[Abort], DROPPED],
    data: [[Data, Released], STORED],
    'release-request': [[Released], DROPPED],
    'release-response': [[Abort], DROPPED],
    abort: [[], DROPPED],
    silence: [[Abort], DROPPED],
    disconnect: [[], DROPPED],
    interrupt: [[Abort], DROPPED],
  },
  releasing: { ...AFTER_OUR_REQUEST, 'release-response': [[], ['released']] },
  colliding: { ...AFTER_OUR_REQUEST, 'release-response': [[Released], ['released']] },
};

describe.each(Object.keys(ACTIONS) as State[])('%s', (state) => {
  it.each(Object.keys(ACTIONS[state]) as Event[])('%s', async (event) => {
    const deadline = state === 'awaiting-request' ? { requestMs: 100 } : { idleMs: 100 };
    const isParting = state === 'releasing' || state === 'colliding';
    const { connect, events, listener } = await rig({
      limits: isParting ? { idleMs: 500 } : event === 'silence' ? deadline : {},
    });
    const sender = await connect();
    if (state !== 'awaiting-request') await sender.associate();
    if (state === 'mid-message') {
      sender.send(wire.halfStore('1'));
      await vi.waitFor(() => expect(events).toContain('open 1'), { interval: 2, timeout: 5000 });
    }
    if (isParting) expect((await sender.next())?.type).toBe(Release);
    if (state === 'colliding') sender.send(wire.RELEASE);
    await CAUSES[event](sender, state, listener.close);
    expect([await sender.rest(), events]).toEqual(EXPECTED[state][event]);
  });
});
