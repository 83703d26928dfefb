import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the ports that the system hands out by itself, and apart for each worker, so that no one takes a port between
// its choice and its use.
const [FIRST, EACH, WORKERS] = [12_000, 4000, 5];
const own = FIRST + EACH * (Number(process.env.VITEST_POOL_ID ?? 0) % WORKERS);
let next = randomInt(EACH);

/** A loopback port that nothing listens on. The benchmarks use it too, so this file does not import vitest. */
export async function freePort(): Promise<number> {
  for (let tries = 1; ; tries++) {
    const port = own + (next++ % EACH);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch (error) {
      if (tries < EACH) continue;
      throw error;
    }
    await new Promise((resolve) => server.close(resolve));
    return port;
  }
}
