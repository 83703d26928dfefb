import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { ctImage } from '../../src/demo/ct-image.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import { bitmapText, drawInFile } from '../support/drawn.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

const [SIZE, SLICES] = [48, 32];
const folder = scratch();
let site: Site;
let ids: Record<'prone' | 'scout' | 'drawn', string>;

/** Rows run to the patient's right and columns to the front. The left, front, upper eighth is bright. */
function writeProne() {
  const uids = { StudyInstanceUID: randomUid(), SeriesInstanceUID: randomUid(), FrameOfReferenceUID: randomUid() };
  for (let n = 0; n < SLICES; n++) {
    const z = (n * 7) % SLICES;
    const isBright = (at: number) => z >= SLICES / 2 && at % SIZE < SIZE / 2 && at >= (SIZE * SIZE) / 2;
    const pixels = Int16Array.from({ length: SIZE * SIZE }, (_, at) => (isBright(at) ? 1400 : z));
    const dataset = ctImage({
      ...{ ...uids, PatientID: '700200', Rows: SIZE, Columns: SIZE, PixelSpacing: [1, 1], PatientPosition: 'FFP' },
      ...{
        ImageOrientationPatient: [-1, 0, 0, 0, -1, 0],
        ImagePositionPatient: [24, 24, z * 2],
        InstanceNumber: z + 1,
      },
      ...{ RescaleSlope: 1, RescaleIntercept: 0 },
    });
    writeFileSync(path.join(folder, `${n}.dcm`), Buffer.concat(encodeFile(dataset, pixels)));
  }
}

beforeAll(async () => {
  site = await createSite();
  writeProne();
  writeSeries(folder);
  writeSeries(folder, { ipp: '700300', z: [0], attributes: { ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'] } });
  await drawInFile(writeSeries(folder, { ipp: '700400' })[4], bitmapText('ANNA'), { x: 20, y: 30, ink: 100 });
  await site.run('import', folder);
  const waiting: any[] = await site.json('review', 'list');
  const idOf = (ipp: string) => waiting.find((entry) => entry.ipp === ipp).id;
  ids = { prone: idOf('700200'), scout: idOf('700300'), drawn: idOf('700400') };
  await site.serve();
});

test('slices come from the head down, and what is not there is named', async () => {
  const api = await apiOf(site);
  const route = `/review/${ids.prone}`;
  const { version, frames } = (await (await api(`${route}/images`)).json()) as any;
  expect(frames).toHaveLength(SLICES);
  for (const index of [0, 5, SLICES - 1]) {
    const pixels = new Int16Array(await (await api(`${route}/images/${index}?version=${version}`)).arrayBuffer());
    expect([pixels.length, pixels[0]]).toEqual([SIZE * SIZE, SLICES - 1 - index]);
  }
  const missing = [
    `${route}/images/${SLICES}`,
    `${route}/images/0?version=old`,
    '/review/999/images',
    '/series/none/images',
  ];
  for (const each of missing) expect((await api(each)).status, each).toBe(404);
  expect((await api(`/review/${ids.scout}/volume`)).status).toBe(400);
});

test('a filed series has its volume', async () => {
  const filed = site.tree().find((file) => file.endsWith('series.json'))!;
  const response = await (await apiOf(site))(`/series/${path.basename(path.dirname(filed))}/volume`);
  expect(JSON.parse(response.headers.get('X-Grid')!)).toEqual({
    size: [48, 48, 63],
    origin: [-24, -24, 0],
    voxelMm: 1,
  });
  expect(new Int16Array(await response.arrayBuffer())[24 + 48 * (24 + 48 * 30)]).toBe(40);
});

/** The marks at the two edges that the brightest quarter of a pane touches. */
async function marksByBrightness(page: Page, name: string) {
  const pane = page.getByRole('region', { name });
  await pane.locator('.place').waitFor();
  const greys = await pane.locator('canvas').evaluate((canvas: any) =>
    [0, 1, 2, 3].map((n) => {
      const [x, y] = [canvas.width / 2 + (n & 1 ? 40 : -40), canvas.height / 2 + (n & 2 ? 40 : -40)];
      return canvas.getContext('2d').getImageData(x, y, 1, 1).data[0] as number;
    }),
  );
  const quarter = greys.findIndex((grey) => grey > 240);
  if (quarter < 0) return 'dark';
  const edges = [quarter & 1 ? 'right' : 'left', quarter & 2 ? 'bottom' : 'top'];
  return (
    await Promise.all(edges.map(async (edge) => `${edge} ${await pane.locator(`.mark-${edge}`).textContent()}`))
  ).join();
}

describeWith(['chromium'], 'the viewer', () => {
  test('a prone, feet-first patient is shown and marked as radiologists read', async () => {
    const page = await openPage(site);
    await page.evaluate(`location.hash = '#/review/${ids.prone}'`);
    await page.getByLabel('Axial slice').fill('2');
    await expect.poll(() => marksByBrightness(page, 'Axial')).toBe('right L,top A');
    const box = (await page.getByLabel('Axial image').boundingBox())!;
    const [x, y] = [box.x + box.width / 2 + 100, box.y + box.height / 2 - 100];
    await page.mouse.click(x, y);
    await expect.poll(() => marksByBrightness(page, 'Coronal')).toBe('right L,top H');
    await expect.poll(() => marksByBrightness(page, 'Sagittal')).toBe('left A,top H');

    for (const key of ['PageDown', 'PageDown', 'ArrowUp']) await page.keyboard.press(key);
    await page.mouse.wheel(0, 100);
    await page.getByText(`23 / ${SLICES}`).waitFor();
    expect(await marksByBrightness(page, 'Axial')).toBe('dark');

    await page.keyboard.press('w');
    await page.getByText('W 400 · L 40').waitFor();
    await page.mouse.down();
    await page.mouse.move(x, y + 50);
    await page.mouse.up();
    await page.getByText('W 400 · L 80').waitFor();
    await page.keyboard.press('2');
    await expect.poll(async () => (await page.getByLabel('Coronal image').boundingBox())!.width).toBe(box.width);

    await page.evaluate(`location.hash = '#/review/${ids.scout}'`);
    await page.getByRole('region', { name: 'Images' }).getByText('1 / 1').waitFor();
    expect(await page.locator('.pane').count()).toBe(1);
  });

  test('drawn text is ringed, and a button goes back to it', async () => {
    const page = await openPage(site);
    await page.evaluate(`location.hash = '#/review/${ids.drawn}'`);
    const axial = page.getByRole('region', { name: 'Axial' });
    /** The quarter of the image in which the red pixels lie on average. */
    const ring = () =>
      axial.locator('canvas').evaluate((canvas: any) => {
        const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        let [count, x, y] = [0, 0, 0];
        for (let at = 0; at < width * height; at++)
          if (data[4 * at] - data[4 * at + 1] > 100) [count, x, y] = [count + 1, x + (at % width), y + at / width];
        return count
          ? `${y / count > height / 2 ? 'bottom' : 'top'} ${x / count > width / 2 ? 'right' : 'left'}`
          : 'none';
      });
    await axial.getByText(`28 / ${SLICES}`).waitFor();
    await page.getByText('drawn into the pixels of slice 28.').first().waitFor();
    await expect.poll(ring).toBe('bottom right');
    await page.getByLabel('Axial slice').fill('0');
    await expect.poll(ring).toBe('none');
    await page.getByRole('button', { name: 'Drawn', exact: true }).click();
    await axial.getByText(`28 / ${SLICES}`).waitFor();
    await expect.poll(ring).toBe('bottom right');
  });
});
