import { readdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { listen } from '../../src/dimse/server/listen.js';
import { spoolSession } from '../../src/scp/session.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study } from '../support/node.js';
import { ABORT, ECHO, RELEASE } from '../support/scripted-sender.js';
import { steps } from '../support/series.js';
import { createSite, until } from '../support/site.js';
import { expectAccountedFor } from './account.js';
import { associated, imageOf, sendSingly } from './refusals-rig.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc') as () => void;
const descriptors = () => readdirSync('/dev/fd').length;
const LANES = 10;

function memory() {
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

describeWith(['dcmdump'], 'the listener', () => {
  it('keeps no socket, file or memory of 1,000 associations, however they end', async () => {
    const node = quickNode();
    const files = study({ z: steps(25) });
    const images = await Promise.all(files.map(imageOf));
    const sessions: WeakRef<object>[] = [];
    const listener = await listen({
      ...{ host: '127.0.0.1', port: 0, warn() {} },
      limits: { idleMs: 500, associations: 300 },
      admit() {
        const session = spoolSession(node.store.spool, { info() {}, warn() {}, error() {} }, { sender: 'A', wish: {} });
        sessions.push(new WeakRef(session));
        return session;
      },
    });
    // The runtime opens a few at first use. Any one ending that leaked would leave over a hundred.
    const idle = descriptors() + 3;

    async function visit(from: number, to: number) {
      const endings: Promise<unknown>[] = [];
      const lane = async () => {
        while (from < to) {
          const number = from++;
          const sender = await associated(listener.port);
          expect(await sender.status(ECHO)).toBe(0);
          const ending = number % 4;
          // Half of those that end badly do so within an image.
          if (ending > 0 && number % 8 > 3) {
            await new Promise((sent) => sender.socket.write(images[number % 25]!.begun(3000), sent));
          }
          if (ending === 0) sender.send(RELEASE);
          if (ending === 1) sender.send(ABORT);
          if (ending === 2) sender.socket.resetAndDestroy();
          endings.push(sender.rest());
        }
      };
      await Promise.all(Array.from({ length: LANES }, lane));
      await Promise.all(endings);
      await until(
        () => descriptors() <= idle && node.spooled().length === 0,
        () => `${descriptors() - idle} descriptors and ${node.spooled().length} files to go`,
      );
    }

    await visit(0, 200);
    const warm = memory();
    await visit(200, 1000);
    expect(memory() - warm).toBeLessThan(2_000_000);
    expect(sessions).toHaveLength(1000);
    expect(sessions.filter((session) => session.deref()).length).toBeLessThan(LANES);

    expect(await sendSingly(listener.port, files)).toEqual([0]);
    await listener.close();
    expect(node.store.transfers.open()).toEqual([]);
    await node.judge();
    expect(Object.values(node.filed())).toEqual([25]);
    const { dataDir, stateDir } = node.store;
    await expectAccountedFor(await createSite({ dataDir, stateDir }), files);
  });
});
