import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { storescu, validationErrors, valuesOf } from '../support/dcmtk.js';
import { findMarkers, plantMarkers } from '../support/markers.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { createSite, type Site } from '../support/site.js';
import { expectFiledOnce, filedSeries, leftShoulder, logOf, spooled } from './filed.js';

const IPP = '640127';

describeWith(['real CT', 'storescu', 'dcmodify', 'dcmdump', 'dciodvfy'], 'a real scan full of markers', () => {
  let unmarked: string[];
  let planted: Awaited<ReturnType<typeof plantMarkers>>;
  let site: Site;
  let printed: string;
  const filed = () => filedSeries(site, IPP)['2'];

  beforeAll(async () => {
    unmarked = leftShoulder();
    planted = await plantMarkers(unmarked, scratch(), { ipp: IPP, seriesDescription: 'EPAULE GAUCHE' });
    site = await createSite();
    const node = await site.serve();
    await storescu(site.port, planted.paths);
    await site.settled();
    await node.stop();
    printed = node.stderr();
  });

  it('is filed, with its description cleaned', async () => {
    expect(await site.json('review', 'list')).toEqual([]);
    expectFiledOnce(site, IPP, unmarked);
    expect(new Set(valuesOf(filed(), 'SeriesDescription'))).toEqual(new Set(['EPAULE GAUCHE']));
  });

  it('leaves no marker in the tree, and no original in the spool', () => {
    expect(findMarkers(planted.paths[0], planted.markers)).toHaveLength(planted.markers.length);
    expect(findMarkers(site.dataDir, planted.markers)).toEqual([]);
    expect(spooled(site)).toEqual([]);
  });

  it('leaves no marker and no IPP in the log', () => {
    const secrets = [...planted.markers, IPP];
    expect(logOf(site)).toContain('P1');
    expect(findMarkers(path.join(site.stateDir, 'logs'), secrets)).toEqual([]);
    expect(secrets.filter((secret) => printed.toLowerCase().includes(secret.toLowerCase()))).toEqual([]);
  });

  // Markers make the input invalid in many ways, so the yardstick is the scan before they were planted.
  it('gains no error from dciodvfy', async () => {
    const known = await validationErrors(unmarked[0]);
    for (const file of [filed()[0], filed()[25], filed().at(-1)!]) {
      expect((await validationErrors(file)).filter((error) => !known.includes(error))).toEqual([]);
    }
  });
});
