import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ImageWorker } from '../../src/threads/worker.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { createSite } from '../support/site.js';
import { STAND_IN_THREAD } from '../support/stand-in/paths.js';
import { expectAccountedFor } from './account.js';

/** The pipeline's thread, which dies of one task on the first transfer's files. */
function doomedWorker(task: string, death: string) {
  const script = path.join(scratch(), 'thread.mjs');
  writeFileSync(
    script,
    `import { parentPort } from 'node:worker_threads';
     import '${STAND_IN_THREAD.href}';
     parentPort.on('message', ({ name, input }) => {
       if (name === '${task}' && /-000001-\\d+\\.dcm/.test(JSON.stringify(input))) ${death};
     });`,
  );
  return new ImageWorker(pathToFileURL(script));
}

async function expectHeldAndNextFiled(node: ReturnType<typeof quickNode>, bad: string[], cause: RegExp) {
  const good = study({ ipp: '700200', studyUid: '2.25.2' });
  await node.spool(bad);
  await node.receive(good);
  expect(node.waiting()).toMatchObject([{ state: 'held', ipp: '700100', reason: expect.stringMatching(cause) }]);
  expect(Object.values(node.filed())).toEqual([6]);
  const { dataDir, stateDir } = node.store;
  await expectAccountedFor(await createSite({ dataDir, stateDir }), [...bad, ...good]);
}

describeWith(['dcmdump', 'dcmcjpeg'], 'the image worker', () => {
  it.each([
    ['survey', 'process.exit(9)', /worker died \(exit code 9\)/],
    ['classify', "throw new Error('out of bounds')", /worker died \(out of bounds\)/],
    ['stage', 'process.exit(9)', /worker died \(exit code 9\)/],
  ])('holds a series whose %s kills the worker, and files the next', async (task, death, cause) => {
    const worker = doomedWorker(task, death);
    await expectHeldAndNextFiled(Object.assign(quickNode(), { worker }), study({}), cause).finally(() =>
      worker.retire(),
    );
  });

  it('holds a series that makes a decoder throw', async () => {
    const bad = study({});
    execFileSync('dcmcjpeg', [bad[3]!, bad[3]!]);
    const bytes = readFileSync(bad[3]!);
    const frameHeader = bytes.indexOf(Buffer.from('ffc3', 'hex'), bytes.indexOf(Buffer.from('ffd8ff', 'hex')));
    writeFileSync(bad[3]!, bytes.fill(0, frameHeader + 13, bytes.length - 12));
    await expectHeldAndNextFiled(quickNode(), bad, /could not be .*(decod|JPEG)/i);
  });
});
