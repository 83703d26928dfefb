import { onTestFinished } from 'vitest';
import { listen } from '../../src/dimse/server/listen.js';
import type { Caller, ListenOptions, Session, StoreRequest, StoreSink } from '../../src/dimse/types.js';
import { ScriptedSender, type Proposal } from '../support/scripted-sender.js';

interface RigOptions extends Partial<ListenOptions> {
  session?: Partial<Session>;
  /** Runs after the rig has noted the call. */
  sink?: Partial<StoreSink>;
}

/** A listener that records what its sessions are told, closed when the test ends. */
export async function rig({ session, sink, ...options }: RigOptions = {}) {
  const events: string[] = [];
  const warnings: string[] = [];
  const callers: Caller[] = [];
  const stored: (StoreRequest & { bytes: Buffer })[] = [];

  function store(request: StoreRequest): StoreSink {
    const chunks: Buffer[] = [];
    events.push(`open ${request.sopInstanceUid}`);
    return {
      write(chunk) {
        chunks.push(chunk);
        return sink?.write?.(chunk);
      },
      async finish() {
        const answer = (await sink?.finish?.()) ?? { status: 0 };
        events.push(`finish ${request.sopInstanceUid}`);
        stored.push({ ...request, bytes: Buffer.concat(chunks) });
        return answer;
      },
      abandon() {
        events.push(`abandon ${request.sopInstanceUid}`);
        sink?.abandon?.();
      },
    };
  }

  const listener = await listen({
    host: '127.0.0.1',
    port: 0,
    admit(caller) {
      callers.push(caller);
      if (caller.calledAe !== 'SHOULDERDB') return 'called-ae-not-recognized';
      if (caller.callingAe === 'STRANGER') return 'calling-ae-not-recognized';
      return { store, end: (how) => void events.push(how), ...session };
    },
    warn: (message) => warnings.push(message),
    ...options,
  });
  onTestFinished(() => listener.close());

  const connect = () => ScriptedSender.connect(listener.port);
  async function associate(proposal?: Proposal) {
    const sender = await connect();
    await sender.associate(proposal);
    return sender;
  }
  return { listener, port: listener.port, events, warnings, callers, stored, connect, associate };
}

/** A promise that the test settles. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
