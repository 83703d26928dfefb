import { afterAll, beforeAll, expect, it } from 'vitest';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { startOrthanc, type Archive } from '../support/orthanc.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { expectLeftShoulderFiled, LEFT_SHOULDER, leftShoulder } from './filed.js';

const ipp = LEFT_SHOULDER.PatientID;

describeWith(['real CT', 'Orthanc', 'dcmodify', 'dcmdump'], 'a real shoulder pulled from Orthanc', () => {
  let sent: string[];
  let port: number;
  let orthanc: Archive;
  const newSite = () => createSite({ scp: { port }, peers: { pacs: orthanc.peer } });

  beforeAll(async () => {
    sent = leftShoulder();
    port = await freePort();
    orthanc = await startOrthanc({ destinations: [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }] });
    await orthanc.load([...sent.toReversed(), ...writeSeries(scratch(), { ipp: `${ipp}0` })]);
  });
  afterAll(() => orthanc?.stop());

  async function expectPull(site: Site, patient: object) {
    const { code, stdout, stderr } = await site.run('pull', ipp, '--json');
    expect(code, stdout + stderr).toBe(0);
    expect(JSON.parse(stdout).patients).toMatchObject([{ ipp, ...patient }]);
    expectLeftShoulderFiled(site, sent);
  }

  it('is filed by the time that pull returns, and not a second time', async () => {
    const site = await newSite();
    await expectPull(site, { outcome: 'complete', expected: sent.length, received: sent.length });
    await expectPull(site, { outcome: 'already-filed' });
  });

  it('is filed the same while serve holds the port', async () => {
    const site = await newSite();
    const node = await site.serve();
    await expectPull(site, { outcome: 'complete', expected: sent.length, received: sent.length });
    expect(await node.stop()).toBe(0);
  });

  it('is not moved for an IPP that only begins the same', async () => {
    const site = await newSite();
    const { code, stdout } = await site.run('pull', ipp.slice(0, -1), '--json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout).patients).toMatchObject([{ outcome: 'not-found' }]);
    expect(await site.json('status')).toMatchObject({ pending: 0, held: 0, setAside: 0, cases: 0 });
  });
});
