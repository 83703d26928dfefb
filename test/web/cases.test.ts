import { expect, test } from 'vitest';
import { Store } from '../../src/store/store.js';
import { describeWith } from '../support/needs.js';
import { createSite } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

const scan = {
  manufacturer: '',
  model: '',
  kernel: '',
  kvp: null,
  pixelSpacing: null,
  sliceThickness: null,
  stepMm: null,
  studyDate: '',
  acquisitionDate: '',
};

/** Case n has the IPP 700000 + n. Every tenth is in group N, the even ones are left, every hundredth has a label p1. */
async function servedWith(count: number) {
  const site = await createSite();
  const store = new Store(site.stateDir, site.dataDir);
  store.db.transaction(() => {
    for (let number = 1; number <= count; number++) {
      const group = number % 10 ? 'P' : 'N';
      const [id, ipp] = [`${group}${number}`, `${700_000 + number}`];
      store.cases.save({
        id,
        group,
        number,
        ipp,
        path: id,
        issuer: '',
        birthDate: '',
        sex: 'F',
        side: number % 2 ? 'right' : 'left',
        initials: 'AB',
      });
      for (const label of number % 100 ? ['1', '2'] : ['1', '2', 'p1']) {
        const seriesClass = {
          anatomy: 'shoulder',
          kernel: label === '2' ? 'smooth' : 'sharp',
          stage: label === 'p1' ? 'postop' : 'preop',
          phantoms: false,
        } as const;
        const names = {
          caseId: id,
          folder: `CT-${id}-${ipp}-${label}`,
          label,
          studyUid: `1.${number}`,
          seriesUid: `${id}.${label}`,
        };
        store.cases.saveSeries(
          { ...names, slices: 400, date: '20240131', seriesClass, adopted: true, scan, fingerprint: '' },
          null,
        );
      }
    }
  });
  store.close();
  await site.serve();
  return site;
}

test('the API searches, filters and pages 5,000 cases', async () => {
  const api = await apiOf(await servedWith(5000));
  const found = async (query: string) => {
    const { total, cases } = (await (await api(`/cases?${query}`)).json()) as any;
    return [total, ...cases.map(({ id }: any) => id)];
  };
  expect(await found('limit=2')).toEqual([5000, 'N5000', 'P4999']);
  expect(await found('offset=4998')).toEqual([5000, 'P2', 'P1']);
  expect(await found('query=p499&limit=2')).toEqual([10, 'P499', 'P4999']);
  expect(await found('query=00700042')).toEqual([1, 'P42']);
  expect(await found('query=70004&side=left&group=P')).toEqual([4, 'P48', 'P46', 'P44', 'P42']);
  expect(await found('label=p1&limit=2')).toEqual([50, 'N5000', 'N4900']);
  expect(await found('query=ab+31.01.2024+postop&limit=1')).toEqual([50, 'N5000']);
  expect(await found('query=ct-p42-700042-2+01.2024')).toEqual([1, 'P42']);
  for (const text of ['CD', '2024-02', 'elbow']) expect(await found(`query=${text}`)).toEqual([0]);
  expect(await found('sort=ipp&limit=2')).toEqual([5000, 'P1', 'P2']);
  expect(await found('sort=id&descending=true&limit=2')).toEqual([5000, 'P4999', 'P4998']);
  for (const text of ['%', '_', "O'Neil"]) expect(await found(`query=${encodeURIComponent(text)}`)).toEqual([0]);
  expect(await (await api('/labels')).json()).toEqual(['1', '2', 'p1']);
  for (const query of ['side=up', 'limit=0', 'offset=-1', 'colour=red'])
    expect((await api(`/cases?${query}`)).status).toBe(400);
});

describeWith(['chromium'], 'the Cases screen', () => {
  test('pages, searches by keyboard, and keeps the search across a visit to a series', async () => {
    const page = await openPage(await servedWith(200));
    await page.getByRole('navigation').getByText('Cases').click();
    await page.getByText('N200', { exact: true }).waitFor();
    await page.getByRole('button', { name: 'Older' }).click();
    await page.getByText('N150', { exact: true }).waitFor();
    await page.getByLabel('Side').selectOption('left');
    await page.keyboard.press('/');
    await page.keyboard.type('70004');
    await page.getByText('5 cases', { exact: true }).waitFor();
    await page.keyboard.press('Enter');
    await page.keyboard.press('j');
    await page.keyboard.press('Enter');
    await page.waitForURL(/#\/series\/CT-P48-700048-2$/);
    await page.getByLabel('Search').waitFor({ state: 'detached' });
    await page.goBack();
    await page.getByText('5 cases', { exact: true }).waitFor();
    expect(await page.getByLabel('Search').inputValue()).toBe('70004');
    await page.getByLabel('Label').selectOption('p1');
    await page.getByText('No case matches').waitFor();
  });
});
