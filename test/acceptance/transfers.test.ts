import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeDataset } from '../../src/dicom/write.js';
import { echoscu, storescu, valuesOf } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { createSite, until, type Site } from '../support/site.js';
import { expectFiledOnce, filedSeries, reviewOf, spooled } from './filed.js';
import * as wire from '../support/scripted-sender.js';

const SUCCESS = 0;
const MEGABYTE = 1_000_000;
const PDF = '1.2.840.10008.5.1.4.1.1.104.1';

/** What follows the file meta group, whose length stands at byte 140. */
function datasetBytes(file: string) {
  const bytes = readFileSync(file);
  return bytes.subarray(144 + bytes.readUInt32LE(140));
}

const spooledBytes = (site: Site) =>
  spooled(site).reduce((sum, file) => sum + statSync(path.join(site.stateDir, 'spool', file)).size, 0);

describeWith(['storescu', 'echoscu', 'dcmdump'], 'transfers', () => {
  it.each<[string, (sender: wire.ScriptedSender) => unknown]>([
    ['an abort', (sender) => sender.send(wire.ABORT).rest()],
    ['a reset', (sender) => sender.socket.resetAndDestroy()],
  ])('after %s mid-image, holds what was acknowledged until a transfer ends well', async (_, breakOff) => {
    const site = await createSite();
    await site.serve();
    const sent = writeSeries(scratch(), { ipp: '740001', z: steps(36) });
    const uids = valuesOf(sent, 'SOPInstanceUID');
    const sender = await wire.ScriptedSender.connect(site.port);
    await sender.associate();
    for (const [index, file] of sent.slice(0, 33).entries()) {
      expect(await sender.status(wire.store(uids[index], datasetBytes(file)))).toBe(SUCCESS);
    }
    // Enough of it that a part is on disk.
    const fragments = wire.pdvs(1, 'data', Buffer.concat([datasetBytes(sent[33]), Buffer.alloc(2 * MEGABYTE)]), 10_000);
    sender.send(wire.message(1, wire.storeCommand(uids[33])), wire.onePerPdu(fragments.slice(0, -1)));
    await until(
      () => spooledBytes(site) > MEGABYTE,
      () => 'the partial image to reach the spool',
    );
    await breakOff(sender);

    await site.settled();
    expect(await reviewOf(site, '740001')).toMatchObject([
      { state: 'held', slices: 33, reason: expect.stringMatching(/incomplete/i) },
    ]);
    expect(filedSeries(site, '740001')).toEqual({});
    expect(spooled(site)).toHaveLength(33);

    await storescu(site.port, sent.slice(33));
    expect(await site.settled()).toMatchObject({ held: 0 });
    expectFiledOnce(site, '740001', sent);
    expect(spooled(site)).toEqual([]);
  });

  it('files a series whose sender closes right after its release request', async () => {
    const site = await createSite();
    await site.serve();
    const sent = writeSeries(scratch(), { ipp: '740002' });
    const sender = await wire.ScriptedSender.connect(site.port);
    await sender.associate();
    for (const [index, uid] of valuesOf(sent, 'SOPInstanceUID').entries()) {
      expect(await sender.status(wire.store(uid, datasetBytes(sent[index])))).toBe(SUCCESS);
    }
    sender.socket.end(wire.RELEASE);
    expect(await site.settled()).toMatchObject({ held: 0 });
    expectFiledOnce(site, '740002', sent);
  });

  it('streams a 500 MB object to disk while it answers other peers, then sets it aside', async () => {
    const site = await createSite();
    await site.serve();
    const [size, uid] = [500 * MEGABYTE, randomUid()];
    const uids = { SOPInstanceUID: uid, StudyInstanceUID: randomUid(), SeriesInstanceUID: randomUid() };
    const header = encodeDataset(datasetOf({ SOPClassUID: PDF, Modality: 'DOC', PatientID: '740003', ...uids }));
    const encapsulatedDocument = Buffer.concat([Buffer.from('420011004f420000', 'hex'), wire.u32(size).reverse()]);
    const sender = await wire.ScriptedSender.connect(site.port);
    await sender.associate({ contexts: [[1, PDF, wire.EXPLICIT]] });
    const unfinished = (bytes: Buffer) =>
      wire.onePerPdu(wire.pdvs(1, 'data', Buffer.concat([bytes, Buffer.alloc(2)]), bytes.length).slice(0, 1));
    const megabyte = Buffer.concat(Array(100).fill(unfinished(Buffer.alloc(MEGABYTE / 100))));
    async function sendMegabytes(count: number) {
      for (let sent = 0; sent < count; sent++) if (!sender.socket.write(megabyte)) await once(sender.socket, 'drain');
    }

    sender.send(wire.message(1, wire.storeCommand(uid, { 0x2: PDF })));
    sender.send(unfinished(Buffer.concat([header, encapsulatedDocument])));
    await sendMegabytes(250);
    await until(
      () => spooledBytes(site) > 240 * MEGABYTE,
      () => 'the first half to reach the disk',
    );
    await echoscu(site.port);
    await sendMegabytes(249);
    expect(await sender.status(wire.onePerPdu(wire.pdvs(1, 'data', Buffer.alloc(MEGABYTE))))).toBe(SUCCESS);
    await sender.send(wire.RELEASE).next();
    sender.socket.end();

    await site.settled();
    expect(await reviewOf(site, '740003')).toMatchObject([{ state: 'set-aside', slices: 1 }]);
    expect(spooledBytes(site)).toBeGreaterThan(size);
  });
});
