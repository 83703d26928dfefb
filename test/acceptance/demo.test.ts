import { expect, it } from 'vitest';
import { writeDemoStudies } from '../../src/demo/studies.js';
import { storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { createSite } from '../support/site.js';
import { filedSeries, reviewOf } from './filed.js';

describeWith(['storescu'], "the demo's studies", () => {
  it('are filed, held and set aside as they were drawn to be', async () => {
    const { archived, pushed } = await writeDemoStudies(scratch());
    const site = await createSite();
    await site.serve();
    await storescu(site.port, [...archived.paths, ...pushed]);
    expect(await site.settled()).toMatchObject({ cases: 2, held: 1, setAside: 1 });
    expect(Object.keys(filedSeries(site, archived.ipp))).toEqual(['1', '2', 'p1']);
    expect(Object.keys(filedSeries(site, '900002'))).toEqual(['3']);
    expect(await reviewOf(site, '900003')).toMatchObject([{ state: 'held' }]);
  });
});
