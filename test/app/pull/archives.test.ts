import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startDcmqrscp } from '../../support/dcmqrscp.js';
import { pixelDigests } from '../../support/dcmtk.js';
import { freePort } from '../../support/free-port.js';
import { describeWith } from '../../support/needs.js';
import { startOrthanc } from '../../support/orthanc.js';
import { until } from '../../support/site.js';
import { IMAGES, pull, seriesOf, siteFor, slicesIn } from './rig.js';

async function archiveOf(start: typeof startOrthanc, paths: string[]) {
  const port = await freePort();
  const archive = await start({
    destinations: [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }],
    keepsSyntax: true,
  });
  onTestFinished(() => archive.stop());
  await archive.load(paths);
  return { archive, site: (more = {}) => siteFor(port, archive.peer, more) };
}

for (const [name, start] of [
  ['Orthanc', startOrthanc],
  ['dcmqrscp', startDcmqrscp],
] as const) {
  describeWith([name, 'dcmcjpeg', 'dcmdump'], `${name}, holding only JPEG lossless`, () => {
    it('is pulled from by move and by get, on either root', async () => {
      const paths = seriesOf();
      const digests = pixelDigests(paths);
      for (const file of paths) execFileSync('dcmcjpeg', [file, file]);
      const { site: siteWith } = await archiveOf(start, paths);
      for (const settings of [{}, { get: true }, { root: 'patient' }]) {
        const site = await siteWith(settings);
        const result = await pull(site, '700100');
        expect(result, JSON.stringify([settings, result])).toMatchObject({
          code: 0,
          patients: [{ outcome: 'complete', received: IMAGES, series: [{ verified: true }] }],
        });
        expect(pixelDigests(slicesIn(site).map((file) => path.join(site.dataDir, file)))).toEqual(digests);
      }
    });

    it('passes echo --check', async () => {
      const { code, stdout } = await (await (await archiveOf(start, seriesOf())).site()).run('echo', '--check');
      expect(stdout).toMatch(/^echo +ok.*\nquery +ok.*\nmove +unknown.*\nget +ok.*\nour port +ok/);
      expect(code).toBe(0);
    });
  });
}

describeWith(['Orthanc'], 'a list of 50 patients', () => {
  it('ends complete, each filed once, after a kill and a restart of the PACS', async () => {
    const ipps = Array.from({ length: 50 }, (_, n) => String(710_001 + n));
    const { archive, site: siteWith } = await archiveOf(
      startOrthanc,
      ipps.flatMap((ipp) => seriesOf({ ipp })),
    );
    const site = await siteWith({ parallel: 2 });
    writeFileSync(
      path.join(site.root, 'list.csv'),
      ['IPP;Côté;Note', ...ipps.map((ipp) => `${ipp};droite;cohorte`)].join('\r\n'),
      'latin1',
    );
    const hasFiled = (count: number) =>
      until(
        () => site.tree().filter((file) => file.endsWith('readme.txt')).length >= count,
        () => `${count} cases`,
      );

    const first = site.start('pull', '--list', 'list.csv');
    await hasFiled(10);
    await first.stop('SIGKILL');
    const resumed = pull(site, '--resume');
    await hasFiled(25);
    await archive.restart!();
    const { code, patients, stderr } = await resumed;
    expect(code, stderr).toBe(0);
    expect(patients.map(({ ipp, received }: any) => [ipp, received])).toEqual(ipps.map((ipp) => [ipp, IMAGES]));
    expect(slicesIn(site)).toHaveLength(50 * IMAGES);
    expect(await site.json('status')).toMatchObject({ cases: 50, held: 0, pending: 0, pulls: [] });
  });
});
