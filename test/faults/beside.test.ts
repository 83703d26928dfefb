import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { expectFiledOnce, filedSeries, reviewOf } from '../acceptance/filed.js';
import { startDcmqrscp } from '../support/dcmqrscp.js';
import { echoscu, storescu } from '../support/dcmtk.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite } from '../support/site.js';
import { expectAccountedFor } from './account.js';

describeWith(['storescu', 'echoscu', 'dcmdump', 'dcmqrscp'], 'beside serve', () => {
  it('a second serve on the same state is refused, on any port, and disturbs nothing', async () => {
    const site = await createSite();
    const twin = await createSite({ stateDir: site.stateDir, dataDir: site.dataDir });
    await site.serve();
    const { page } = await site.json('status');
    const sent = writeSeries(scratch());
    const [same, other] = await Promise.all([site.run('serve'), twin.run('serve'), storescu(site.port, sent)]);
    for (const second of [same, other]) {
      expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('already running') });
    }
    expect(await site.json('status')).toMatchObject({ serving: true, page });
    expect(await expectAccountedFor(site, sent)).toEqual({ filed: sent.length, waiting: 0 });
  });

  it('pull, import, review accept, amend, verify and adopt all run at once while images arrive', async () => {
    const port = await freePort();
    const archive = await startDcmqrscp({ destinations: [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }] });
    onTestFinished(() => archive.stop());
    const site = await createSite({ scp: { port }, peers: { pacs: archive.peer } });
    const sent: Record<string, string[]> = {};
    const series = (ipp: string, options = {}) => (sent[ipp] = writeSeries(scratch(), { ipp, ...options }));
    await archive.load(series('700001'));
    const node = await site.serve();
    await storescu(port, [...series('700002'), ...series('700003', { description: 'EPAULE' })]);
    await site.settled();
    const [held] = await reviewOf(site, '700003');
    const folder = path.join(filedSeries(site, '700002')['1'][0], '../..');

    const accept = ['review', 'accept', `${held.id}`, '--side', 'R'];
    const commands = [
      ['pull', '700001'],
      ['import', path.dirname(series('700004')[0])],
      ['amend', path.basename(folder), '--kernel', 'smooth'],
      ['verify'],
      ['adopt'],
    ];
    let running = true;
    const ended = Promise.all([accept, accept, ...commands].map((args) => site.run(...args)));
    void ended.then(() => (running = false));
    // The imported series is pushed too, so that two processes have the same images in hand.
    await storescu(port, sent['700004']);
    for (let ipp = 700005; running && ipp < 700012; ipp++) await storescu(port, series(`${ipp}`));
    const [first, second, ...others] = await ended;

    expect(
      [first, second].filter(({ code }) => code === 0),
      first.stderr + second.stderr,
    ).toHaveLength(1);
    expect(others.filter(({ code }) => code !== 0)).toEqual([]);
    const all = Object.values(sent).flat();
    expect(await expectAccountedFor(site, all)).toEqual({ filed: all.length, waiting: 0 });
    for (const [ipp, paths] of Object.entries(sent)) expectFiledOnce(site, ipp, paths);
    expect(Object.keys(filedSeries(site, '700002'))).toEqual(['2']);
    expect(await site.json('status')).toMatchObject({ cases: Object.keys(sent).length, problem: null });
    await echoscu(port);
    expect(await node.stop()).toBe(0);
  });
});
