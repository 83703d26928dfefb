import { statSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { createSite, type Site } from '../support/site.js';
import { expectLeftShoulderFiled, LEFT_SHOULDER, leftShoulder, logOf, spooled } from './filed.js';

const NOTHING_WAITING = { pending: 0, held: 0, setAside: 0, cases: 1 };

const writeTimes = (site: Site) =>
  site
    .tree()
    .filter((file) => file.endsWith('.dcm'))
    .map((file) => statSync(path.join(site.dataDir, file)).mtimeMs);

describeWith(['real CT', 'storescu', 'dcmodify', 'dcmdump'], 'a real shoulder pushed by DCMTK', () => {
  let sent: string[];
  beforeAll(() => {
    sent = leftShoulder();
  });

  it('is filed unattended, and not again when it is sent again', async () => {
    const site = await createSite();
    const node = await site.serve();
    await storescu(site.port, sent);
    expect(await site.settled()).toMatchObject(NOTHING_WAITING);
    expectLeftShoulderFiled(site, sent);

    const before = writeTimes(site);
    await storescu(site.port, sent);
    expect(await site.settled()).toMatchObject(NOTHING_WAITING);
    expectLeftShoulderFiled(site, sent);
    expect(writeTimes(site)).toEqual(before);

    expect(await node.stop()).toBe(0);
    expect(spooled(site)).toEqual([]);
    expect(logOf(site)).toContain('P1');
    expect(logOf(site)).not.toMatch(new RegExp(`${LEFT_SHOULDER.PatientID}|Modelpatient|Delphine|1948-?03-?09`, 'i'));
  });

  it('is filed the same from one association per image, in reverse order', async () => {
    const site = await createSite();
    await site.serve();
    for (const file of sent.toReversed()) await storescu(site.port, [file]);
    expect(await site.settled()).toMatchObject(NOTHING_WAITING);
    expectLeftShoulderFiled(site, sent);
  });

  it('is filed at the next start when the node is killed after answering Success', async () => {
    const first = await createSite({ intake: { settleSeconds: 600 } });
    const node = await first.serve();
    await storescu(first.port, sent);
    expect(await first.json('status')).toMatchObject({ pending: sent.length, cases: 0 });
    await node.stop('SIGKILL');

    const site = await createSite({ dataDir: first.dataDir, stateDir: first.stateDir });
    await site.serve();
    expect(await site.settled()).toMatchObject(NOTHING_WAITING);
    expectLeftShoulderFiled(site, sent);
  });
});
