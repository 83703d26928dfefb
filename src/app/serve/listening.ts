import { startReceiver } from '../../scp/receiver.js';
import { noteRejected } from '../../store/rejections.js';
import type { Node } from '../node.js';

export interface Listening {
  port: number;
  close(): Promise<void>;
}

/** Opens the DICOM port. Null if another process with this stateDir has it, and so receives into the same spool. */
export async function takePort({ config, store, log }: Node, patienceMs: number): Promise<Listening | null> {
  const lock = await store.processes.take('listener', patienceMs);
  if (!lock) return null;
  try {
    const receiver = await startReceiver(
      { ...config.scp, onRejected: (rejected) => noteRejected(store, rejected) },
      store.spool,
      log,
    );
    return { port: receiver.port, close: () => receiver.close().finally(() => lock.release()) };
  } catch (error) {
    lock.release();
    throw error;
  }
}
