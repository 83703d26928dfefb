import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statfsSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { describeWith } from '../support/needs.js';
import { study } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { createSite, until, type Site } from '../support/site.js';
import { expectAccountedFor } from './account.js';
import { sendSingly, slicesIn } from './refusals-rig.js';

const succeeds = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;

/** The ballast is allocated, not written. `line` lies half-way down it, out of reach of other writers' gigabytes. */
function ballast() {
  const file = path.join(scratch(), 'ballast');
  const { bavail, bsize } = statfsSync(path.dirname(file));
  const free = (bavail * bsize) / 1e6;
  const megabytes = Math.floor(Math.min(free / 2, 4000));
  const drop = () => rmSync(file, { force: true });
  onTestFinished(drop);
  const load = () => expect(succeeds('fallocate', '-l', `${megabytes}MB`, file)).toBe(true);
  return { line: Math.floor(free - megabytes / 2), load, drop };
}

const problem = (site: Site, words: string) =>
  until(
    async () => String((await site.json('status')).problem).includes(words),
    () => `status to say "${words}"`,
  );

async function expectRecovery(site: Site, files: string[]) {
  expect(await site.settled()).toMatchObject({ held: 0 });
  await problem(site, 'null');
  expect(slicesIn(site)).toBe(files.length);
  await expectAccountedFor(site, files);
}

describeWith(['dcmdump', 'fallocate'], 'the disks', () => {
  it('refuses at the reserve, holds the short series, and recovers by itself', async () => {
    const { line, load, drop } = ballast();
    const site = await createSite({ intake: { minSlices: 5, settleSeconds: 2, reserveMegabytes: line } });
    const files = study({});
    const node = await site.serve();
    expect(await sendSingly(site.port, files.slice(0, 5))).toEqual([0]);
    load();
    // The node trusts a measurement for half a second.
    await new Promise((resolve) => setTimeout(resolve, 600));
    expect(await sendSingly(site.port, files.slice(5))).toEqual([0xa700]);
    const imported = await site.run('import', files[5]!);
    expect(imported).toMatchObject({ code: 1, stderr: expect.stringContaining('down to its reserve') });
    expect(await site.settled()).toMatchObject({ held: 1, problem: expect.stringContaining('down to its reserve') });
    expect(readdirSync(path.join(site.stateDir, 'spool'))).toHaveLength(5);

    drop();
    expect(await sendSingly(site.port, files.slice(5))).toEqual([0]);
    await expectRecovery(site, files);
    await node.stop();
  });

  it("waits rather than fill the tree's disk", async () => {
    const before = await createSite({ intake: { settleSeconds: 600 } });
    const files = study({});
    const receiver = await before.serve();
    expect(await sendSingly(before.port, files)).toEqual([0]);
    await receiver.stop();

    const { line, load, drop } = ballast();
    const { dataDir, stateDir } = before;
    // On the spool's own disk, filing leaves a tenth of the reserve.
    const site = await createSite({ dataDir, stateDir, intake: { minSlices: 5, reserveMegabytes: line * 10 } });
    load();
    const node = await site.serve();
    await problem(site, 'dataDir is too full');
    expect(site.tree().filter((file) => file.endsWith('.dcm'))).toEqual([]);
    drop();
    expect(await site.settled()).toMatchObject({ held: 0, cases: 1 });
    await expectAccountedFor(site, files);
    await node.stop();
  });

  /** Permissions do not bind root. */
  function setReadOnly(folder: string, on: boolean) {
    if (process.getuid?.() === 0) return succeeds('chattr', on ? '+i' : '-i', folder);
    chmodSync(folder, on ? 0o555 : 0o755);
    return true;
  }

  it('waits for a tree that is unmounted, and leaves the mount point bare', async () => {
    const site = await createSite({ intake: { minSlices: 5 } });
    const [first, second] = [study({}), study({ ipp: '700200', studyUid: '2.25.2' })];
    await site.run('import', path.dirname(first[0]!));
    const node = await site.serve();
    renameSync(site.dataDir, `${site.dataDir}.away`);
    mkdirSync(site.dataDir);
    expect(await sendSingly(site.port, second)).toEqual([0]);
    await problem(site, 'Mount the share');
    expect(readdirSync(site.dataDir)).toEqual([]);
    rmdirSync(site.dataDir);
    renameSync(`${site.dataDir}.away`, site.dataDir);
    await expectRecovery(site, [...first, ...second]);
    await node.stop();
  });

  it('waits for a tree that is read-only', async ({ skip }) => {
    const site = await createSite({ intake: { minSlices: 5 } });
    const [first, second] = [study({}), study({ ipp: '700200', studyUid: '2.25.2' })];
    await site.run('import', path.dirname(first[0]!));
    if (!setReadOnly(site.dataDir, true)) skip('root cannot make a folder read-only here');
    onTestFinished(() => void setReadOnly(site.dataDir, false));
    const node = await site.serve();
    expect(await sendSingly(site.port, second)).toEqual([0]);
    await problem(site, 'The tree cannot be written');
    setReadOnly(site.dataDir, false);
    await expectRecovery(site, [...first, ...second]);
    await node.stop();
  });
});
