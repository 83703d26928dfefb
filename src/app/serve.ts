import { Settler } from '../pipeline/settle.js';
import { takePort, type Listening } from './listening.js';
import type { Node } from './node.js';

/** Long enough to outlast another command's look at a lock. */
const PATIENCE_MS = 500;

/** Starts the Storage SCP and the pipeline. */
export async function startServing(node: Node): Promise<Listening> {
  const { store, log, config } = node;
  const lock = await store.processes.take('serve', PATIENCE_MS);
  if (!lock) throw new Error('`serve` is already running on this stateDir. Stop it first, or see `shoulderdb status`.');
  try {
    const listening = await takePort(node, PATIENCE_MS);
    if (!listening) throw new Error('A `pull` is using the DICOM port. Start `serve` when it has ended.');
    log.info(`Listening as ${config.scp.aeTitle} on ${config.scp.host}:${listening.port}.`);
    const settler = new Settler(node);
    return {
      port: listening.port,
      async close() {
        await Promise.all([listening.close(), settler.stop()]);
        lock.release();
        log.info('Stopped.');
      },
    };
  } catch (error) {
    lock.release();
    throw error;
  }
}
