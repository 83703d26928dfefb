import { beforeAll, expect, it } from 'vitest';
import { randomUid } from '../../src/dicom/uids.js';
import { dcmodify, storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { expectFiledOnce, filedSeries, reviewOf } from './filed.js';
import { proposing } from './proposing.js';

const NOT_CT = [
  { SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.67', Modality: 'SR' },
  { SOPClassUID: '1.2.840.10008.5.1.4.1.1.11.1', Modality: 'PR' },
  { SOPClassUID: '1.2.840.10008.5.1.4.1.1.104.1', Modality: 'DOC' },
  // Siemens' private class for non-image data, which says CT all the same.
  { SOPClassUID: '1.3.12.2.1107.5.9.1', Modality: 'CT' },
];
const IMAGE_ONLY = ['PixelData', 'Rows', 'Columns', 'ImagePositionPatient', 'ImageOrientationPatient', 'PixelSpacing'];

const newUids = () => ({ studyUid: randomUid(), seriesUid: randomUid() });

describeWith(['storescu', 'dcmodify', 'dcmdump'], 'senders with habits', () => {
  let site: Site;
  beforeAll(async () => {
    site = await createSite();
    await site.serve();
  });

  async function push(paths: string[]) {
    await storescu(site.port, paths);
    await site.settled();
  }

  async function expectOnlyFiled(ipp: string, sent: string[]) {
    expect(await reviewOf(site, ipp)).toEqual([]);
    expectFiledOnce(site, ipp, sent);
  }

  it('files one series once from 30 senders at once', async () => {
    const sent = writeSeries(scratch(), { ipp: '730001', z: steps(90) });
    const shares = steps(30, 0, 1).map((sender) => sent.filter((_, index) => index % 30 === sender));
    await Promise.all(shares.map((share) => storescu(site.port, share)));
    await site.settled();
    await expectOnlyFiled('730001', sent);
  });

  it('files one series once when several associations each send all of it', async () => {
    const sent = writeSeries(scratch(), { ipp: '730002' });
    await Promise.all([sent, sent.toReversed(), sent].map((paths) => storescu(site.port, paths)));
    await site.settled();
    await expectOnlyFiled('730002', sent);
  });

  it('merges late slices at both ends of a filed series, among repeated ones', async () => {
    const sent = writeSeries(scratch(), { ipp: '730003', z: steps(40) });
    await push(sent.slice(4, 36));
    expectFiledOnce(site, '730003', sent.slice(4, 36));
    await push([...sent.slice(0, 6), ...sent.slice(34)]);
    await expectOnlyFiled('730003', sent);
  });

  it('files a held series once the slices of its gap come', async () => {
    const sent = writeSeries(scratch(), { ipp: '730004', z: steps(40) });
    await push(sent.toSpliced(18, 3));
    expect(await reviewOf(site, '730004')).toMatchObject([{ state: 'held', slices: 37 }]);
    await push(sent.slice(18, 21));
    await expectOnlyFiled('730004', sent);
  });

  it('holds other pixels under a filed SOP Instance UID, and overwrites nothing', async () => {
    const options = { ipp: '730005', ...newUids() };
    const sent = writeSeries(scratch(), options);
    await push(sent);
    await push([writeSeries(scratch(), { ...options, seed: 1 })[7]]);
    expect(await reviewOf(site, '730005')).toMatchObject([{ state: 'held', reason: expect.stringMatching(/pixel/i) }]);
    expectFiledOnce(site, '730005', sent);
  });

  it('keeps both when other pixels come under the same UID before filing', async () => {
    const options = { ipp: '730006', ...newUids() };
    await push([writeSeries(scratch(), { ...options, seed: 1 })[7], ...writeSeries(scratch(), options)]);
    const held = (await reviewOf(site, '730006')).filter(({ state }) => state === 'held');
    const filed = Object.values(filedSeries(site, '730006')).flat();
    expect(held.map(({ reason }) => reason)).toContainEqual(expect.stringMatching(/pixel/i));
    expect([held.map(({ slices }) => slices), filed]).toEqual([[32, 32], []]);
  });

  it('accepts a report, a presentation state, a PDF and a private class, and sets them aside', async () => {
    const study = { ipp: '730007', studyUid: randomUid() };
    const sent = writeSeries(scratch(), study);
    const others = NOT_CT.flatMap((attributes) => writeSeries(scratch(), { ...study, z: [0], attributes }));
    dcmodify(others, Object.fromEntries(IMAGE_ONLY.map((keyword) => [keyword, null])));
    for (const { files, flags } of proposing([...others, ...sent])) await storescu(site.port, files, { flags });
    await site.settled();
    expect(await reviewOf(site, '730007')).toMatchObject(others.map(() => ({ state: 'set-aside', slices: 1 })));
    expectFiledOnce(site, '730007', sent);
  });
});
