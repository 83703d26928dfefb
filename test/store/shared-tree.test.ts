import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { adopt } from '../../src/app/curate/adopt.js';
import { amend, remove, undo } from '../../src/app/curate/correct.js';
import { status } from '../../src/app/monitor/status.js';
import { verify } from '../../src/curate/verify/verify.js';
import { Settler } from '../../src/pipeline/settle.js';
import { LOCK_FILE, WriterLock } from '../../src/store/tree/writer-lock.js';
import { causesIn, expectSound } from '../support/lab.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { inUse, withRenameHook } from '../support/renames.js';
import { scratch } from '../support/scratch.js';
import { steps } from '../support/series.js';
import { createSite, filesUnder, until } from '../support/site.js';

const SHARP = 'CT-P1-700100-1';
const next = () => study({ studyUid: '2.25.2', studyDate: '20240601', kernel: 'STANDARD' });
const another = () => study({ studyUid: '2.25.3', ipp: '700200' });
const faultsOf = async (node: TestNode) => (await verify(node)).faults.map((each) => Object.values(each).join(' '));

async function filed(paths = study({})) {
  const node = quickNode();
  await node.receive(paths);
  return { node, folder: path.dirname(node.folderOf('P1-1')) };
}

describe("one case's trouble", () => {
  async function expectAlone(node: TestNode, words: RegExp) {
    await node.spool(next());
    await node.receive(another());
    expect([node.filed()['P2-1'], causesIn(node)]).toEqual([6, [['case-folder']]]);
    expect(await status(node.store)).toMatchObject({ problem: null, caseTroubles: [expect.stringMatching(words)] });
    expect(await faultsOf(node)).toEqual([expect.stringMatching(words)]);
  }

  async function expectToEnd(node: TestNode) {
    const settler = new Settler(node);
    await until(
      () => node.waiting().length === 0,
      () => node.logged.join(),
    );
    await settler.stop();
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-2': 6, 'P2-1': 6 });
    await expectSound(node);
  }

  it.each(['readme.txt', 'CT-P1'])('stops no other patient while %s is in use, and ends by itself', async (name) => {
    const { node, folder } = await filed();
    const hook = (_: string, to: string) => {
      if (to.startsWith(path.join(folder, name))) throw inUse();
    };
    await withRenameHook(hook, () => expectAlone(node, /P1 .*EBUSY/));
    await expectToEnd(node);
  });

  it('stops no other patient while it is linked to another disk', async ({ skip }) => {
    const { node, folder } = await filed();
    const shm = statSync('/dev/shm', { throwIfNoEntry: false });
    if (!shm || shm.dev === statSync(folder).dev) skip('needs a second file system at /dev/shm');
    const far = mkdtempSync('/dev/shm/shoulderdb-test-');
    onTestFinished(() => rmSync(far, { recursive: true }));
    cpSync(folder, far, { recursive: true });
    rmSync(folder, { recursive: true });
    symlinkSync(far, folder);
    await expectAlone(node, /P1 .*another disk/);
    rmSync(folder);
    cpSync(far, folder, { recursive: true });
    await expectToEnd(node);
  });

  it('that keeps a change from being taken back still stops no other patient', async () => {
    const { node, folder } = await filed();
    let renames = 0;
    const hook = (from: string, to: string) => {
      if ((from + to).includes(folder) && renames++ > 0) throw inUse();
    };
    await withRenameHook(hook, async () => {
      await node.receive(next());
      await node.receive(another());
      expect((await status(node.store)).caseTroubles[0]).toMatch(/P1 .*half way/);
      await expect(remove(node.asApp(), 'P1', true, 'operator')).rejects.toThrow('half way');
    });
    await expectToEnd(node);
  });
});

describe('a command that fails at any step has changed nothing, now or later', () => {
  const contents = (node: TestNode) => ({
    tree: filesUnder(node.store.dataDir).map((file) => [
      file,
      readFileSync(path.join(node.store.dataDir, file), 'base64'),
    ]),
    originals: filesUnder(path.join(node.store.stateDir, 'originals')),
    index: [node.store.cases.all(), node.store.cases.allSeries(), node.waiting(), node.spooled()],
  });

  it.each<[string, (node: TestNode) => Promise<unknown>]>([
    ['amend --kernel', (node) => amend(node.asApp(), SHARP, { kernel: 'smooth' }, 'operator')],
    ['amend --side', (node) => amend(node.asApp(), SHARP, { side: 'left' }, 'operator')],
    ['amend --case', (node) => amend(node.asApp(), SHARP, { case: 'new', group: 'N' }, 'operator')],
    ['remove', (node) => remove(node.asApp(), SHARP, true, 'operator')],
    ['undo', (node) => undo(node.asApp(), SHARP, 'operator')],
    ['accept --replace', (node) => node.accept(node.waiting()[0]!.id, { replace: true })],
  ])('%s', async (_, command) => {
    const { node } = await filed(study({ seriesUid: '2.25.7' }, { kernel: 'STANDARD' }));
    await node.receive(study({ seriesUid: '2.25.7', seed: 1 }));
    const before = contents(node);
    let failures = 0;
    for (; ; failures++) {
      let renames = 0;
      const hook = (from: string) => {
        if (from.startsWith(node.store.dataDir) && renames++ === failures) throw inUse();
      };
      const error = await withRenameHook(hook, () => command(node).then(() => null, String));
      if (error === null) break;
      expect(error).toContain('EBUSY');
      await node.judge();
      expect(contents(node)).toEqual(before);
    }
    expect(failures).toBeGreaterThan(2);
    await expectSound(node);
  });
});

describe('a case that people have moved', () => {
  it.each<[string, (folder: string) => string, RegExp]>([
    ['renamed', (folder) => `${folder}_revision`, /P1 was renamed/],
    ['renamed in words', (folder) => `${folder} (see notes)`, /P1 was renamed/],
    ['given a prefix', (folder) => path.join(folder, '../old P1-700100'), /P1 was moved away/],
    ['moved out of the tree', () => path.join(scratch(), 'away'), /P1 was moved away/],
  ])('gets no twin when it is %s', async (_, placeOf, words) => {
    const { node, folder } = await filed();
    const place = placeOf(folder);
    renameSync(folder, place);
    await node.receive(next());
    expect(node.waiting()).toMatchObject([{ reason: expect.stringMatching(words) }]);
    renameSync(place, folder);
    await node.accept(node.waiting()[0]!.id);
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-2': 6 });
    await expectSound(node);
  });

  it('gets no twin when the index has never seen its true name', async () => {
    const { node, folder } = await filed();
    renameSync(folder, `${folder}_revision`);
    node.store.cases.delete('P1');
    await node.receive(next());
    expect(node.waiting()).toMatchObject([{ reason: expect.stringMatching(/P1 was renamed/) }]);
  });

  it('gets no twin from --case while the renamed folder is in the tree', async () => {
    const { node, folder } = await filed();
    renameSync(folder, `${folder}_revision`);
    await node.receive(next());
    await expect(node.accept(node.waiting()[0]!.id, { case: 'P1' })).rejects.toThrow(/Put it back as it was/);
    expect(node.filed()).toEqual({ 'P1-1': 6 });
  });

  it('does not come back through its copy once it is removed', async () => {
    const { node, folder } = await filed();
    cpSync(folder, `${folder} - Copy`, { recursive: true });
    await remove(node.asApp(), 'P1', true, 'operator');
    expect([(await adopt(node, 'operator')).oddities, node.store.cases.all()]).toMatchObject([
      [{ kind: 'misnamed' }],
      [],
    ]);
  });

  it('is named by `verify` where `remove` could not erase it', async () => {
    const { node } = await filed();
    const unlink = vi.spyOn(fs, 'rm').mockImplementation(async (place, options) => {
      if (options?.recursive && String(place).includes('.staging')) throw inUse();
      rmSync(place, options);
    });
    syncBuiltinESMExports();
    onTestFinished(() => (unlink.mockRestore(), syncBuiltinESMExports()));
    await expect(remove(node.asApp(), 'P1', true, 'operator')).rejects.toThrow(/Erase .staging.* by hand/);
    expect((await verify(node)).faults).toMatchObject([{ kind: 'stray' }]);
  });

  it('takes its next scan where a copy lies beside it', async () => {
    const { node, folder } = await filed();
    cpSync(folder, `${folder} - Copy`, { recursive: true });
    await node.receive(next());
    expect(node.store.cases.seriesOfCase('P1')).toHaveLength(2);
  });
});

it('`adopt` and `verify` name each folder that holds DICOM under a name they do not know', async () => {
  const { node, folder } = await filed();
  const unknown = [`${SHARP}/dicom_old`, 'from the CD/DICOM', 'postop'];
  for (const name of [...unknown, `${SHARP}/amira`]) {
    mkdirSync(path.join(folder, name), { recursive: true });
    writeFileSync(path.join(folder, name, 'A'), 'no image');
  }
  for (const name of unknown) copyFileSync(study({})[0]!, path.join(folder, name, 'IM1'));
  const places = unknown.map((name) => `P/0/0/P1-700100/${name}`);
  expect((await verify(node)).faults.map((each) => each.path)).toEqual(places);
  expect((await adopt(node, 'operator')).oddities.map((each) => each.path)).toEqual(places);
});

describe("the writer's lock", () => {
  function locks(staleMs: number) {
    const dataDir = scratch();
    const lockOf = (stateDir = scratch()) => (
      mkdirSync(path.join(stateDir, 'run'), { recursive: true }),
      new WriterLock(stateDir, dataDir, staleMs)
    );
    return { lockOf, dataDir, file: path.join(dataDir, LOCK_FILE) };
  }

  it('is kept for as long as its holder works', async () => {
    const { lockOf, dataDir } = locks(1000);
    let events = '';
    const work = async () => {
      events += '(';
      await sleep(events.length === 1 ? 2500 : 20);
      events += ')';
    };
    await Promise.all([lockOf().hold(work), lockOf().hold(work)]);
    expect([events, readdirSync(dataDir)]).toEqual(['()()', []]);
  });

  it('is taken over from a writer that has died', async () => {
    const { lockOf, file } = locks(200);
    writeFileSync(file, 'another machine');
    expect(await lockOf().hold(async () => readFileSync(file, 'utf8'))).not.toContain('another');
  });

  it('tells a holder that it has been taken over, and then stays', async () => {
    const { lockOf, file } = locks(60_000);
    const lock = lockOf();
    await lock.hold(async () => {
      await lock.requireNotLost();
      writeFileSync(file, 'another machine');
      await expect(lock.requireNotLost()).rejects.toThrow('taken over');
    });
    expect(readFileSync(file, 'utf8')).toBe('another machine');
  });

  it('lets two stateDirs import into one tree at once', async () => {
    const intake = { minSlices: 5 };
    const first = await createSite({ intake });
    const second = await createSite({ intake, dataDir: first.dataDir });
    await first.run('import', ...study({}));
    mkdirSync(second.stateDir);
    copyFileSync(path.join(first.stateDir, 'secret.key'), path.join(second.stateDir, 'secret.key'));
    const patients = (from: number) => steps(5, from).flatMap((n) => study({ ipp: `${n}`, studyUid: `2.25.${n}` }));
    const ended = await Promise.all([
      first.run('import', ...patients(800_000)),
      second.run('import', ...patients(900_000)),
    ]);
    expect(ended.map(({ code, stderr }) => [code, stderr])).toEqual([
      [0, ''],
      [0, ''],
    ]);
    expect(await first.json('adopt')).toMatchObject({ cases: 11, series: 11, oddities: [] });
    expect(await first.run('verify')).toMatchObject({ code: 0 });
  });
});
