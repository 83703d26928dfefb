import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { until } from '../../support/site.js';
import { honestly, IMAGES, looseArchive, pull, rowsOf, seriesOf, slicesIn, type Move } from './rig.js';

const IPP = '700100';
const COMPLETE = { code: 0, patients: [{ outcome: 'complete', expected: IMAGES, received: IMAGES, held: 0 }] };
const COMPLETED = 0x1021;

describe('a pull counts what it stored', () => {
  it.each([
    ['success', 0, { [COMPLETED]: IMAGES }],
    ['a failure with no counters', 0xc000, {}],
    ['counters with two values', 0xb000, { [COMPLETED]: Buffer.of(5, 0, 1, 0) }],
  ])('and fetches the missing image by itself after %s', async (_, status, counters) => {
    const move = async (asked: Move) => {
      if (asked.count > 0) return honestly(asked);
      await asked.send(asked.paths.slice(0, -1));
      asked.reply(status, undefined, counters);
    };
    const { site, moves } = await looseArchive(seriesOf(), { move });
    expect(await pull(site, IPP)).toMatchObject(COMPLETE);
    expect(moves.map(({ level, paths }) => [level, paths.length])).toEqual([
      ['SERIES', IMAGES],
      ['IMAGE', 1],
    ]);
    expect(slicesIn(site)).toHaveLength(IMAGES);
  });

  it('and asks for the whole series again where images cannot be moved singly', async () => {
    const move = (asked: Move) =>
      asked.level === 'IMAGE'
        ? asked.reply(0xa900)
        : honestly(asked.count ? asked : { ...asked, paths: asked.paths.slice(1) });
    const { site, moves } = await looseArchive(seriesOf(), { move });
    expect(await pull(site, IPP)).toMatchObject(COMPLETE);
    expect(moves.map(({ level }) => level)).toEqual(['SERIES', 'IMAGE', 'SERIES']);
  });

  it('and holds a short series, accounts for it, and files it when the rest comes', async () => {
    const paths = seriesOf({ description: '=EPAULE DROITE' });
    let withheld = paths.at(-1);
    const move = (asked: Move) => honestly({ ...asked, paths: asked.paths.filter((file) => file !== withheld) });
    const { site } = await looseArchive(paths, { move, counts: false, peer: { retries: 1 } });
    const short = { outcome: 'incomplete', expected: IMAGES, received: IMAGES - 1, held: 1 };
    expect(await pull(site, IPP, '--report', 'report.csv')).toMatchObject({
      code: 1,
      resumable: true,
      patients: [short],
    });
    expect(rowsOf(path.join(site.root, 'report.csv'))[1]).toMatch(
      /^700100,incomplete,6,5,1,,2024-03-12 .*5 of 6 images/,
    );
    expect(slicesIn(site)).toEqual([]);
    withheld = undefined;
    expect(await pull(site, '--resume')).toMatchObject(COMPLETE);
    expect(slicesIn(site)).toHaveLength(IMAGES);
    expect(await pull(site, '--resume')).toMatchObject({ code: 0, patients: [] });
  });

  it('and says so where the archive gives nothing to count against', async () => {
    const { site } = await looseArchive(seriesOf(), { counts: false, lists: false });
    const result = await pull(site, IPP);
    expect(result).toMatchObject(COMPLETE);
    expect(result.stderr).toMatch(/completeness is unverified/);
  });

  it('and waits for images that follow the final response', async () => {
    const move = async ({ reply, send, paths }: Move) => (reply(0), await sleep(1500), send(paths));
    const { site, moves } = await looseArchive(seriesOf(), { move, peer: { lateSeconds: 20 } });
    expect(await pull(site, IPP)).toMatchObject(COMPLETE);
    expect(moves).toHaveLength(1);
  });

  it('and keeps a silent move open while its images arrive', async () => {
    const move = async ({ reply, send, paths }: Move) => {
      for (const file of paths) await Promise.all([send([file]), sleep(700)]);
      reply(0);
    };
    const { site, moves } = await looseArchive(seriesOf(), { move, peer: { moveSeconds: 2 } });
    expect(await pull(site, IPP)).toMatchObject(COMPLETE);
    expect(moves).toHaveLength(1);
  });
});

describe('a pull', () => {
  it("holds another patient's images in its own transfer, and files a push beside it", async () => {
    const [stray, pushed] = [seriesOf({ ipp: '700200' }), seriesOf({ ipp: '700300' })];
    const move = async ({ reply, send, paths }: Move) => (
      await Promise.all([send([...stray, ...paths]), send(pushed)]),
      reply(0)
    );
    const { site } = await looseArchive(seriesOf(), { move });
    await site.serve();
    expect((await pull(site, IPP)).patients).toMatchObject([{ outcome: 'complete' }]);
    await site.settled();
    expect((await site.json('cases')).map(({ ipp }: any) => ipp).sort()).toEqual([IPP, '700300']);
    expect(await site.json('review', 'list')).toMatchObject([
      { ipp: '700200', state: 'held', reason: expect.stringMatching(/pull for another patient/) },
    ]);
  });

  it('leaves out what is of no use or not asked for, unless --all', async () => {
    const study = { studyUid: '2.25.7' };
    const useless = [
      seriesOf({ ...study, description: 'Topogram 0.6', z: [0] }),
      seriesOf({ ...study, attributes: { Modality: 'MR' } }),
    ];
    const { site, moves } = await looseArchive([
      ...seriesOf(study),
      ...useless.flat(),
      ...seriesOf({ studyDate: '20190101' }),
    ]);
    const planned = await pull(site, IPP, '--dry-run', '--date', '2024');
    expect(planned.patients[0].series.map(({ outcome }: any) => outcome).sort()).toEqual([
      'left-out',
      'left-out',
      'planned',
    ]);
    expect(moves).toEqual([]);
    expect(await pull(site, '--study', '2.25.7', '--side', 'R', '--group', 'N')).toMatchObject(COMPLETE);
    expect(await site.json('cases')).toMatchObject([{ id: 'N1', side: 'right' }]);
    expect((await pull(site, IPP, '--date', '2020..')).patients).toMatchObject([{ outcome: 'already-filed' }]);
    expect(moves).toHaveLength(1);
    await pull(site, IPP, '--study', '2.25.7', '--all');
    expect(moves).toHaveLength(4);
    expect(slicesIn(site)).toHaveLength(IMAGES);
  });

  it('finds a padded IPP through ippWidth, and suggests that', async () => {
    const paths = seriesOf({ ipp: '0000700100' });
    const unpadded = await pull((await looseArchive(paths)).site, IPP);
    expect(unpadded).toMatchObject({
      code: 1,
      patients: [{ outcome: 'not-found' }],
      stderr: expect.stringContaining('peers.pacs.ippWidth'),
    });
    expect(await pull((await looseArchive(paths, { peer: { ippWidth: 10 } })).site, IPP)).toMatchObject(COMPLETE);
  });

  it('stops at an unknown destination, and offers --get', async () => {
    const { site, moves } = await looseArchive([...seriesOf(), ...seriesOf({ ipp: '2' })], {
      move: ({ reply }) => reply(0xa801),
    });
    const result = await pull(site, IPP, '2');
    expect(result).toMatchObject({ code: 1, patients: [{ outcome: 'failed' }, { outcome: 'failed' }] });
    expect(result.stderr).toMatch(/register the AE title SHOULDERDB.*--get/);
    expect(moves).toHaveLength(1);
    expect((await site.json('echo', '--check')).steps).toContainEqual(
      expect.objectContaining({ step: 'move', outcome: 'failed' }),
    );
  });

  it('sends C-CANCEL at Ctrl-C, and can be resumed', async () => {
    const move = (asked: Move) => (asked.count === 0 ? asked.send(asked.paths.slice(0, 2)) : honestly(asked));
    const { site, moves, cancels } = await looseArchive(seriesOf(), { move });
    const running = site.start('pull', IPP);
    await until(
      () => moves.length > 0,
      () => 'the move',
    );
    expect(await running.stop('SIGINT')).toBe(1);
    expect(cancels).toHaveLength(1);
    expect((await site.json('status')).pulls).toMatchObject([{ state: 'resumable' }]);
    expect(await pull(site, '--resume')).toMatchObject(COMPLETE);
  });

  it('hands the port to a serve that starts meanwhile, and keeps to its pause', async () => {
    const paths = [...seriesOf(), ...seriesOf({ ipp: '2' })];
    const times: number[] = [];
    const { site } = await looseArchive(paths, {
      move: (asked) => (times.push(Date.now()), honestly(asked)),
      peer: { pauseSeconds: 4 },
    });
    const pulling = pull(site, IPP, '2');
    await until(
      () => times.length > 0,
      () => 'the first move',
    );
    const node = site.start('serve');
    expect((await pulling).code).toBe(0);
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(4000);
    await until(() => node.stderr().includes('Listening'), node.stderr);
  });

  it("waits for the peer's hours, unless --now", async () => {
    const hour = (new Date().getHours() + 5) % 24;
    const { site, moves } = await looseArchive(seriesOf(), { peer: { hours: `${hour}:00-${hour}:30` } });
    const waiting = site.start('pull', IPP);
    await until(() => waiting.stderr().includes('waiting for the hours'), waiting.stderr);
    await waiting.stop('SIGINT');
    expect(moves).toEqual([]);
    expect(await pull(site, '--resume', '--now')).toMatchObject(COMPLETE);
  });
});
