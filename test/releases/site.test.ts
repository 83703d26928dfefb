// The second promise: what a release stored opens whole. The README beside the sites gives each patient's state.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { pairsOf } from '../../src/common/lists.js';
import { startPacs } from '../../src/demo/pacs.js';
import { datasetOf, type Attributes } from '../../src/dicom/dictionary.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom, type DicomFile } from '../../src/dicom/read.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import type { Address } from '../../src/dimse/types.js';
import { checksumOf } from '../../src/store/tree/staging.js';
import { auditOf } from '../store/rig.js';
import { scratch } from '../support/scratch.js';
import { filesUnder, type Site } from '../support/site.js';
import { describeEachRelease, releasedSite } from './rig.js';

const SLICES = 51;

const filedIn = async (site: Site) =>
  (await site.json('cases')).flatMap(({ id, ipp, series }: any) =>
    series.map(({ label, slices }: any) => [id, ipp, label, slices]),
  );

const contentOf = (folder: string, files: string[]) =>
  files.map((file) => checksumOf(readFileSync(path.join(folder, file))));

async function spooledOf(site: Site, ipp: string) {
  const spool = path.join(site.stateDir, 'spool');
  const files = await Promise.all(filesUnder(spool).map((name) => readDicom(path.join(spool, name))));
  return files.filter((file) => headerOf(file).patient.id === ipp);
}

/** A copy of a spooled image with some attributes changed, as an archive would hold it. */
async function copyOf(file: DicomFile, changes: Attributes = {}) {
  const copy = path.join(scratch(), 'image.dcm');
  const dataset = new Map([...file.dataset, ...datasetOf(changes)]);
  writeFileSync(copy, Buffer.concat(encodeFile(dataset, await readPixels(file))));
  return copy;
}

/** The spooled images of a series with one gap, and one more that fills it. */
async function completed(files: DicomFile[]) {
  const heightOf = (file: DicomFile) => headerOf(file).plane!.position[2];
  const [[below, above]] = pairsOf(files.toSorted((a, b) => heightOf(a) - heightOf(b))).sort(
    ([a, b], [c, d]) => heightOf(d) - heightOf(c) - (heightOf(b) - heightOf(a)),
  );
  const missing = await copyOf(below, {
    SOPInstanceUID: randomUid(),
    InstanceNumber: (headerOf(below).instanceNumber! + headerOf(above).instanceNumber!) / 2,
    ImagePositionPatient: headerOf(below).plane!.position.with(2, (heightOf(below) + heightOf(above)) / 2),
  });
  return [...(await Promise.all(files.map((file) => copyOf(file)))), missing];
}

describeEachRelease('the site of release', (folder) => {
  it('is served with every series in its state, and its held series can be decided', async () => {
    const site = await releasedSite(folder);
    const stored = site.tree().filter((file) => file.startsWith('P/'));
    expect(stored.length).toBeGreaterThan(2 * SLICES);
    const before = contentOf(site.dataDir, stored);
    const audit = () => readFileSync(path.join(site.stateDir, 'audit.jsonl'), 'utf8');
    const audited = audit();
    const [acknowledged] = await spooledOf(site, '1006');
    const removed = await copyOf(acknowledged, {
      PatientID: '1002',
      StudyInstanceUID: randomUid(),
      SeriesInstanceUID: randomUid(),
    });

    await site.serve();
    expect(await site.settled()).toMatchObject({ problem: null, pulls: [{ state: 'resumable' }] });
    expect(await filedIn(site)).toEqual([
      ['P13', '97212', '2', SLICES],
      ['P14', '1001', '2', SLICES],
      ['P16', '1006', '2', SLICES],
    ]);
    const waiting = await site.json('review', 'list');
    expect(waiting).toMatchObject([
      { ipp: '1003', state: 'held', slices: SLICES, reason: expect.stringMatching(/contradicts/) },
      { ipp: '1005', state: 'held', slices: SLICES - 1, reason: expect.stringMatching(/incomplete/) },
      { ipp: '1004', state: 'set-aside', slices: 5 },
    ]);

    expect(await site.run('review', 'accept', waiting[0].id, '--side', 'L')).toMatchObject({ code: 0 });
    expect(await filedIn(site)).toContainEqual(['P17', '1003', '2', SLICES]);
    expect(await site.json('verify')).toMatchObject({ cases: 4, series: 4, adopted: 1, faults: [] });
    expect(contentOf(site.dataDir, stored)).toEqual(before);
    expect(audit().slice(0, audited.length)).toBe(audited);

    // The removed patient is still known as removed. A second site takes a single slice for a series.
    const again = await releasedSite(folder, { intake: { keepDays: 36_500, minSlices: 1 } });
    const { series } = await again.json('import', removed);
    expect(series[0].waiting).toMatchObject([{ state: 'held', reason: expect.stringMatching(/was removed/) }]);
  });

  it.each([['remove', 'P13', '--yes'], ['backup', 'copy'], ['adopt']])(
    'has the UIDs of its audit log keyed by %s, with no entry lost',
    async (...command) => {
      const site = await releasedSite(folder);
      const entries = () => auditOf(site);
      const before = entries();
      expect(await site.run(...command)).toMatchObject({ code: 0 });
      const keyed = expect.stringMatching(/^2\.25\./);
      expect(entries().slice(0, before.length)).toEqual(
        before.map((entry) => (entry.studyUid ? { ...entry, keyed: true, studyUid: keyed, seriesUid: keyed } : entry)),
      );
      const file = site.tree().find((name) => /P14.*series\.json$/.test(name))!;
      const { seriesInstanceUid } = JSON.parse(readFileSync(path.join(site.dataDir, file), 'utf8'));
      expect(entries().map(({ seriesUid }) => seriesUid)).toContain(seriesInstanceUid);
    },
  );

  it('resumes its unfinished pull', async () => {
    const paths = await completed(await spooledOf(await releasedSite(folder), '1005'));
    const destinations: Address[] = [];
    const pacs = await startPacs({ aeTitle: 'PACS', paths, destinations });
    onTestFinished(() => pacs.close());
    const site = await releasedSite(folder, {
      peers: { pacs: { aeTitle: 'PACS', host: '127.0.0.1', port: pacs.port } },
    });
    destinations.push({ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port: site.port });

    expect((await site.json('pull', '--resume')).patients).toMatchObject([{ ipp: '1005', outcome: 'complete' }]);
    expect((await filedIn(site)).map(([, ...rest]: unknown[]) => rest)).toContainEqual(['1005', '2', SLICES]);
  });
});
