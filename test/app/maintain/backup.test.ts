import { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { storescu } from '../../support/dcmtk.js';
import { describeWith } from '../../support/needs.js';
import { study } from '../../support/node.js';
import { createSite, filesUnder, until, type Site } from '../../support/site.js';

const intake = { minSlices: 5 };
const slices = (site: Site) => site.tree().filter((file) => file.endsWith('.dcm'));

function restore(site: Site, name: string) {
  rmSync(site.stateDir, { recursive: true });
  cpSync(path.join(site.root, name), site.stateDir, { recursive: true });
}

describeWith(['storescu'], 'backup', () => {
  it('taken while images arrive, gives back every one that was acknowledged before it', async () => {
    const site = await createSite({ intake: { ...intake, settleSeconds: 3600 } });
    const node = await site.serve();
    await storescu(site.port, study({}));
    let isDone = false;
    const backingUp = site.json('backup', 'copy').finally(() => (isDone = true));
    const more = study({ ipp: '700200', studyUid: '2.25.2' });
    while (!isDone) await storescu(site.port, more);
    const { images, folder } = await backingUp;
    await node.stop('SIGKILL');
    expect(statSync(folder).mode & 0o777).toBe(0o700);
    expect(filesUnder(folder).filter((file) => statSync(path.join(folder, file)).mode & 0o077)).toEqual([]);
    expect(existsSync(path.join(folder, 'page-link'))).toBe(false);

    const other = await createSite({ intake, stateDir: folder, dataDir: site.dataDir });
    await other.serve();
    await other.settled();
    expect(images).toBeGreaterThan(6);
    expect(slices(other).filter((file) => file.includes('700100'))).toHaveLength(6);
    expect(await other.run('verify')).toMatchObject({ code: 0 });
  });

  it('older than the tree is caught up by adopt, and nothing is filed twice', async () => {
    const site = await createSite({ intake });
    const [first, later] = [study({}), study({ ipp: '700200', studyUid: '2.25.2' })];
    const node = await site.serve();
    await storescu(site.port, [...first, ...study({ ipp: '700300', studyUid: '2.25.3', description: 'EPAULE' })]);
    await site.settled();
    expect(await site.json('backup', 'copy')).toMatchObject({ cases: 1, images: 6, hasKey: true });
    const [{ id }] = await site.json('review', 'list');
    expect(await site.run('review', 'accept', String(id), '--side', 'L')).toMatchObject({ code: 0 });
    await storescu(site.port, later);
    await until(() => slices(site).filter((file) => !file.startsWith('.')).length === 18, node.stderr);
    await node.stop();
    const before = slices(site);

    restore(site, 'copy');
    expect(await site.json('adopt')).toMatchObject({ added: { cases: 2, series: 2 }, oddities: [] });
    expect(await site.run('verify')).toMatchObject({ code: 0 });
    // The backup has it as held still.
    expect(await site.run('review', 'accept', String(id))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('filed already'),
    });
    await site.serve();
    await storescu(site.port, [...first, ...later]);
    expect(await site.settled()).toMatchObject({ cases: 3, held: 0, problem: null });
    expect(slices(site)).toEqual(before);
    expect(await site.run('verify')).toMatchObject({ code: 0 });
  });
});

it('makes no backup of nothing, over a folder, inside the tree or of a damaged key', async () => {
  const site = await createSite({ intake });
  const refusal = async (folder: string, code: number, words: string) =>
    expect(await site.run('backup', folder)).toMatchObject({ code, stderr: expect.stringContaining(words) });
  await refusal('copy', 2, 'no index');
  await site.run('import', path.dirname(study({})[0]));
  await refusal('state', 2, 'exists already');
  await refusal('data/P/copy', 2, 'outside dataDir');
  writeFileSync(path.join(site.stateDir, 'secret.key'), 'torn');
  await refusal('copy', 1, 'damaged');
  expect(readdirSync(site.root).sort()).toEqual(['data', 'shoulderdb.yaml', 'state']);
});
