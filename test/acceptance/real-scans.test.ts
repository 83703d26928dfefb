import { existsSync, readdirSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { echoscu, storescu, valuesOf, withIdentity } from '../support/dcmtk.js';
import { describeWith, realCt } from '../support/needs.js';
import { createSite, filesUnder, type Site } from '../support/site.js';
import { filedSeries, spooled } from './filed.js';
import { proposing } from './proposing.js';

const holdsDicom = (name: string) => filesUnder(realCt(name)).some((file) => /\.dcm$|DICOMDIR$/.test(file));
const scans = (existsSync(realCt()) ? readdirSync(realCt(), { withFileTypes: true }) : [])
  .filter((entry) => entry.isDirectory() && holdsDicom(entry.name))
  .map(({ name }, index) => ({ name, ipp: String(810_001 + index) }));

/** Images that repeat another, place and pixels, under a UID of their own: dcmdjpeg decodes three of these JPEGs alike. */
const REPEATS: Record<string, number> = { 'transfer-syntaxes': 2 };

describeWith(['real CT', 'storescu', 'echoscu', 'dcmodify', 'dcmdump'], 'every real scan, pushed to one node', () => {
  const instances = new Map<string, number>();
  let site: Site;
  let node: Awaited<ReturnType<Site['serve']>>;
  let review: { ipp: string; state: string; slices: number; reason: string }[];

  beforeAll(async () => {
    site = await createSite();
    node = await site.serve();
    for (const { name, ipp } of scans) {
      const paths = withIdentity(realCt(name), { PatientID: ipp, PatientName: 'Jeudessai^Tiphaine' });
      const frames = valuesOf(paths, 'NumberOfFrames').map((count) => Number(count || 1));
      const byUid = new Map(valuesOf(paths, 'SOPInstanceUID').map((uid, index) => [uid, frames[index]]));
      instances.set(ipp, [...byUid.values()].reduce((sum, count) => sum + count) - (REPEATS[name] ?? 0));
      for (const { files, flags } of proposing(paths)) await storescu(site.port, files, { flags });
    }
    await site.settled();
    review = await site.json('review', 'list');
  }, 300_000);

  it.each(scans)('$name ends filed, held or set aside, to the last image', ({ ipp }) => {
    const waiting = review.filter((entry) => entry.ipp === ipp);
    const filed = Object.values(filedSeries(site, ipp)).flat();
    expect(waiting.reduce((sum, entry) => sum + entry.slices, filed.length)).toBe(instances.get(ipp));
    for (const entry of waiting) expect(entry.reason).toMatch(/\w+ \w+/);
  });

  it('keeps a file for every image that waits, and still answers', async () => {
    expect(spooled(site)).toHaveLength(review.reduce((sum, entry) => sum + entry.slices, 0));
    await echoscu(site.port);
    expect(await node.stop()).toBe(0);
  });
});
