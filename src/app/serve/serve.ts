import { Settler } from '../../pipeline/settle.js';
import type { Node } from '../node.js';
import { runQueue } from '../pull/queue.js';
import { takePort, type Listening } from './listening.js';

/** Long enough to outlast another command's look at a lock. */
const PATIENCE_MS = 500;

export interface Page {
  /** It holds the token, so it is never logged. */
  link: string;
  close(): Promise<void>;
}

export type StartPage = (node: Node) => Promise<Page>;

/** Starts the page, if one is given, and then the Storage SCP, the pipeline and the queued pulls. */
export async function startServing(node: Node, stop?: AbortSignal, startPage?: StartPage): Promise<Listening> {
  const { store, log, config } = node;
  const lock = await store.processes.take('serve', PATIENCE_MS);
  if (!lock) throw new Error('`serve` is already running on this stateDir. Stop it first, or see `shoulderdb status`.');
  let page: Page | undefined;
  const closePage = (): Promise<unknown> => Promise.allSettled([page?.close(), store.pageLink.remove()]);
  try {
    // A node that was killed leaves its link behind.
    await store.pageLink.remove();
    page = await startPage?.(node);
    if (page) await store.pageLink.write(page.link);
    let listening = await takePort(node, PATIENCE_MS);
    if (!listening) log.info('A `pull` is using the DICOM port, and hands it over when its series has arrived.');
    while (!listening && !stop?.aborted) listening = await takePort(node, PATIENCE_MS);
    if (!listening) throw new Error('Stopped before the DICOM port was free.');
    // Port 0 stands for any free one.
    config.scp.port = listening.port;
    log.info(`Listening as ${config.scp.aeTitle} on ${config.scp.host}:${listening.port}.`);
    const settler = new Settler(node);
    const queue = runQueue(node);
    return {
      port: listening.port,
      async close() {
        await Promise.all([closePage(), queue.stop()]);
        await Promise.all([listening.close(), settler.stop()]);
        lock.release();
        log.info('Stopped.');
      },
    };
  } catch (error) {
    await closePage();
    lock.release();
    throw error;
  }
}
