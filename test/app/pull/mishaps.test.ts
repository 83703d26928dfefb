import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { tryLock } from '../../../src/store/lock.js';
import { until } from '../../support/site.js';
import { honestly, IMAGES, looseArchive, pull, seriesOf, slicesIn, type Move } from './rig.js';

const IPP = '700100';
const [COMPLETED, FAILED] = [0x1021, 0x1022];
const SILENT = { counts: false, lists: false, peer: { retries: 0 } };

describe('a series that the archive neither counts nor lists', () => {
  it.each([
    ['no counters', {}],
    ['only what it had sent', { [COMPLETED]: IMAGES - 1 }],
  ])('is held when its move fails with %s, and filed by --resume', async (_, counters) => {
    const move = async (asked: Move) => {
      if (asked.count > 0) return honestly(asked);
      await asked.send(asked.paths.slice(0, -1));
      asked.reply(0xc000, undefined, counters);
    };
    const { site } = await looseArchive(seriesOf(), { ...SILENT, move });
    expect(await pull(site, IPP)).toMatchObject({ code: 1, patients: [{ outcome: 'incomplete', held: 1 }] });
    expect(await site.json('review', 'list')).toMatchObject([{ reason: expect.stringContaining('broke off') }]);
    expect(await pull(site, '--resume')).toMatchObject({ code: 0, patients: [{ outcome: 'complete', held: 0 }] });
    expect(slicesIn(site)).toHaveLength(IMAGES);
  });

  it('is not filed by serve after Ctrl-C', async () => {
    let isSent = false;
    const move = ({ send, paths }: Move) => send(paths.slice(0, -1)).then(() => (isSent = true));
    const { site } = await looseArchive(seriesOf(), { ...SILENT, move });
    await site.serve();
    const running = site.start('pull', IPP);
    await until(() => isSent, running.stderr);
    await running.stop('SIGINT');
    await site.settled();
    expect(slicesIn(site)).toEqual([]);
  });
});

describe('a count that is too low', () => {
  const move = async (asked: Move) => {
    if (asked.count > 0) return honestly(asked);
    await asked.send(asked.paths.slice(0, -1));
    asked.reply(0xb000, undefined, { [COMPLETED]: IMAGES - 1, [FAILED]: 1 });
  };

  it.each([true, false])('does not hide a failed image (lists: %s)', async (lists) => {
    const { site } = await looseArchive(seriesOf(), { miscount: -1, lists, move });
    expect((await pull(site, IPP)).patients).toMatchObject([{ outcome: 'complete', received: IMAGES }]);
    expect(slicesIn(site)).toHaveLength(IMAGES);
  });

  it('does not have a filed series fetched again', async () => {
    const { site, moves } = await looseArchive(seriesOf(), { miscount: -1 });
    await pull(site, IPP);
    expect((await pull(site, IPP)).patients).toMatchObject([{ outcome: 'already-filed' }]);
    expect(moves).toHaveLength(1);
  });
});

it('--report spares the list and an earlier report, and leaves no file after wrong usage', async () => {
  const { site } = await looseArchive([]);
  const [list, report] = ['list.csv', 'report.csv'].map((name) => path.join(site.root, name));
  writeFileSync(list, IPP);
  expect((await site.run('pull', '--list', 'list.csv', '--report', './list.csv')).code).toBe(2);
  expect(readFileSync(list, 'utf8')).toBe(IPP);
  expect((await site.run('pull', IPP, '--date', 'soon', '--report', report)).code).toBe(2);
  expect(existsSync(report)).toBe(false);
  writeFileSync(report, 'last night');
  expect((await site.run('pull', '--resume', '--report', report)).code).toBe(0);
  expect(readFileSync(report, 'utf8')).toBe('last night');
});

it('Ctrl-C ends a pull that waits for another writer of the tree', async () => {
  const { site } = await looseArchive(seriesOf());
  const run = path.join(site.stateDir, 'run');
  mkdirSync(run, { recursive: true });
  const lock = tryLock(path.join(run, 'writer.lock'))!;
  onTestFinished(() => lock.release());
  const waiting = site.start('pull', IPP);
  await until(async () => (await site.json('status')).pulls.length > 0, waiting.stderr);
  expect(await waiting.stop('SIGINT')).toBe(1);
  expect((await site.json('status')).pulls).toMatchObject([{ state: 'resumable' }]);
});
