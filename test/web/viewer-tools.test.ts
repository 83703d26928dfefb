import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import type { Attributes, Images } from '../../src/app/view/types.js';
import { ctImage } from '../../src/demo/ct-image.js';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

/** Pixels are 1 mm high and 2 mm wide, so the image is 48 mm square, and a swap of the two shows. */
const [ROWS, COLUMNS] = [48, 24];
/** From the feet up, as the files are numbered. The slices at 12, 14 and 16 mm are missing. */
const HEIGHTS = steps(35).toSpliced(6, 3);
const MARKUP = '<img src=x onerror=alert(1)>';
/** A busy machine may take more than the usual second to bring a slice. */
const PATIENCE = { timeout: 20_000 };
const folder = scratch();
let site: Site;
let waiting: Record<'gap' | 'map' | 'unplaced', { id: string; reason: string }>;

/** Each pixel's rescaled value is 100 times its column, plus its row. Rows run to the patient's right. */
function writeWithGap() {
  const uids = { StudyInstanceUID: randomUid(), SeriesInstanceUID: randomUid(), FrameOfReferenceUID: randomUid() };
  const pixels = Int16Array.from({ length: ROWS * COLUMNS }, (_, at) => 100 * (at % COLUMNS) + at / COLUMNS + 1024);
  for (const [n, z] of HEIGHTS.entries()) {
    const dataset = ctImage({
      ...{ ...uids, PatientID: '700200', Rows: ROWS, Columns: COLUMNS, PixelSpacing: [1, 2], SliceThickness: '2.50' },
      ...{ ImageOrientationPatient: [-1, 0, 0, 0, 1, 0], ImagePositionPatient: [24, -24, z], InstanceNumber: n + 1 },
      ...{ RescaleSlope: 1, RescaleIntercept: -1024, ImageComments: MARKUP },
      DerivationCodeSequence: [datasetOf({ CodeValue: '007' })],
    });
    dataset.set(0x00190010, { vr: 'LO', value: ['MAKER'] });
    dataset.set(0x00191001, { vr: 'OB', value: Uint8Array.of(1, 2, 3, 4) });
    writeFileSync(path.join(folder, `${n}.dcm`), Buffer.concat(encodeFile(dataset, pixels)));
  }
}

beforeAll(async () => {
  site = await createSite();
  writeWithGap();
  writeSeries(folder);
  const map = { RescaleType: 'MGML', RescaleSlope: 0.01, RescaleIntercept: 0 };
  writeSeries(folder, { ipp: '700300', description: 'Iodine map', attributes: map });
  writeSeries(folder, { ipp: '700400', z: [0], attributes: { PixelSpacing: undefined } });
  await site.run('import', folder);
  const all: { ipp: string; id: string; reason: string }[] = await site.json('review', 'list');
  const of = (ipp: string) => all.find((entry) => entry.ipp === ipp)!;
  waiting = { gap: of('700200'), map: of('700300'), unplaced: of('700400') };
  await site.serve();
});

const get = async <T>(route: string) => (await (await (await apiOf(site))(route)).json()) as T;

test('a gap lies between the frames that its reason names', async () => {
  const { frames, gaps } = await get<Images>(`/review/${waiting.gap.id}/images`);
  expect(waiting.gap.reason).toContain('between slice 26 (at 18 mm) and slice 27 (at 10 mm)');
  expect(gaps).toEqual([{ from: 25, to: 26, usualMm: 2 }]);
  expect(frames.slice(25, 27)).toMatchObject([{ positionMm: 18, thicknessMm: 2.5 }, { positionMm: 10 }]);
});

test('attributes are those of the image asked for, as they were written', async () => {
  const route = `/review/${waiting.gap.id}/images`;
  const { attributes } = await get<Attributes>(`${route}/26/attributes`);
  const lines = attributes.map(({ depth, tag, name, value }) => [depth, tag, name, value].join(' '));
  expect(lines).toEqual(
    expect.arrayContaining([
      '0 (0018,0050) SliceThickness 2.50',
      '0 (0020,0032) ImagePositionPatient 24\\-24\\10',
      '0 (0008,9215) DerivationCodeSequence 1 item',
      '1 (0008,0100) CodeValue 007',
      '0 (0019,1001)  4 bytes',
    ]),
  );
  expect(attributes.find(({ name }) => name === 'Rows')!.value).toBe('48');
  const api = await apiOf(site);
  for (const rest of ['32/attributes', 'length/attributes', '0/attributes?version=old'])
    expect((await api(`${route}/${rest}`)).status, rest).toBe(404);
});

test('a filed series shows its de-identified header, and has no gap', async () => {
  const route = `/series/${path.basename(path.dirname(site.tree().find((file) => file.endsWith('series.json'))!))}`;
  const text = JSON.stringify(await get(`${route}/images/0/attributes`));
  expect(text).toContain('ConvolutionKernel');
  expect(text).not.toContain('Jeudessai');
  expect((await get<Images>(`${route}/images`)).gaps).toEqual([]);
});

async function open(id: string, name = 'Axial') {
  const page = await openPage(site);
  await page.evaluate(`location.hash = '#/review/${id}'`);
  const pane = page.getByRole('region', { name, exact: true });
  await pane.locator('.place').waitFor();
  const box = (await pane.locator('canvas').boundingBox())!;
  const perMm = Math.min(box.width, box.height) / 48;
  /** The place that lies so many millimetres from the centre, while the whole image is shown. */
  const at = (right: number, down: number): [number, number] => [
    box.x + box.width / 2 + right * perMm,
    box.y + box.height / 2 + down * perMm,
  ];
  return { page, pane, at, perMm };
}

async function drag(page: Page, from: [number, number], to: [number, number], button: 'left' | 'right' = 'left') {
  await page.mouse.move(...from);
  await page.mouse.down({ button });
  await page.mouse.move(...to);
  await page.mouse.up({ button });
}

const shows = (pane: Locator, selector: string) =>
  expect.poll(() => pane.locator(selector).allTextContents(), PATIENCE);

describeWith(['chromium'], "the viewer's tools", () => {
  test('the value is that of the pixel under the pointer, however the image is zoomed and panned', async () => {
    const { page, pane, at } = await open(waiting.gap.id);
    // The image is flipped to be read, so column 6 lies 11 mm to the right.
    await page.mouse.move(...at(11, -13.5));
    await shows(pane, '.value').toEqual(['610 HU']);

    await page.keyboard.down('Control');
    for (let n = 0; n < 3; n++) await page.mouse.wheel(0, -100);
    await page.keyboard.up('Control');
    await pane.getByText('2.0×').waitFor();
    await shows(pane, '.value').toEqual(['610 HU']);
    await page.mouse.move(...at(11 - 8, -13.5 + 4));
    await shows(pane, '.value').toEqual(['812 HU']);

    await drag(page, at(3, -9.5), at(-10, 5), 'right');
    await page.mouse.move(...at(-10 + 4, 5));
    await shows(pane, '.value').toEqual(['712 HU']);
    // The bone window runs from -450 to 1350, and the canvas must have moved with the figures.
    const grey = await pane.locator('canvas').evaluate(
      (canvas: any, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        return canvas.getContext('2d').getImageData(x - left, y - top, 1, 1).data[0] as number;
      },
      at(-6, 5),
    );
    expect(Math.abs(grey - ((712 + 450) * 255) / 1800)).toBeLessThan(4);

    await page.keyboard.press('0');
    await page.mouse.move(...at(11, -13.5));
    await shows(pane, '.value').toEqual(['610 HU']);
    await page.mouse.move(...at(25, 0));
    await shows(pane, '.value').toEqual([]);
  });

  test('the ruler and the scale bar are in millimetres at any zoom, and a ruler stays on its slice', async () => {
    const { page, pane, at, perMm } = await open(waiting.gap.id);
    const barPerMm = async () => {
      const bar = pane.locator('.scale-bar');
      return (await bar.boundingBox())!.width / parseFloat((await bar.textContent())!);
    };
    expect(await barPerMm()).toBeCloseTo(perMm, 1);
    await page.keyboard.press('d');
    await drag(page, at(-9, -12), at(9, 12));
    await shows(pane, '.ruler text').toEqual(['30.0 mm']);
    await page.getByText('W 1800 · L 450').waitFor();

    await page.keyboard.press('+');
    await expect.poll(barPerMm, PATIENCE).toBeCloseTo(1.5 * perMm, 1);
    await shows(pane, '.ruler text').toEqual(['30.0 mm']);
    await page.keyboard.press('ArrowDown');
    await shows(pane, '.ruler text').toEqual([]);
    await drag(page, at(-9, -12), at(9, 12));
    await shows(pane, '.ruler text').toEqual(['20.0 mm']);
    await page.keyboard.press('ArrowUp');
    await shows(pane, '.ruler text').toEqual(['30.0 mm']);
    await pane.getByRole('button', { name: 'Ruler' }).click();
    await shows(pane, '.ruler text').toEqual([]);
  });

  test('no units are claimed that an image lacks', async () => {
    const { page, pane, at } = await open(waiting.map.id);
    await page.mouse.move(...at(5, 5));
    await shows(pane, '.value').toEqual(['Value 0.4']);

    await page.evaluate(`location.hash = '#/review/${waiting.unplaced.id}'`);
    const single = page.getByRole('region', { name: 'Images' });
    await single.locator('.place').waitFor();
    await page.keyboard.press('d');
    await drag(page, at(0, 0), at(10, 0));
    await shows(single, '.ruler text').toEqual([expect.stringMatching(/ pixels$/)]);
    await shows(single, '.scale-bar').toEqual([]);
  });

  test('a gap is marked in the reformats where it lies, and a button goes to it', async () => {
    const { page, pane } = await open(waiting.gap.id);
    // In a low window, it is the volume's height that fills the pane.
    await page.setViewportSize({ width: 1440, height: 700 });
    await page.getByRole('button', { name: 'Gap', exact: true }).click();
    await shows(pane, '.place').toEqual(['26 / 32']);
    await shows(pane, '.readout > :not(.value)').toEqual(['2.5 mm thick', 'at 18 mm']);
    await page.keyboard.press('f');

    for (const name of ['Coronal', 'Sagittal']) {
      await page.getByRole('button', { name: `Enlarge ${name}` }).click();
      const canvas = page.getByLabel(`${name} image`);
      // The volume is 69 mm high, with its centre at 34 mm.
      const markedHeights = () =>
        canvas.evaluate((element: any) => {
          const { data, height } = element.getContext('2d').getImageData(element.width / 2, 0, 1, element.height);
          const rows = [...Array(height).keys()].filter((row) => data[4 * row] - data[4 * row + 2] > 60);
          return [rows[0], rows.at(-1)!].map((row) => Math.round(34 - ((row - height / 2) * 69) / height));
        });
      await expect.poll(markedHeights, PATIENCE).toEqual([17, 11]);
    }
    const sagittal = page.getByRole('region', { name: 'Sagittal' });
    const { x, y, width, height } = (await sagittal.locator('canvas').boundingBox())!;
    await page.mouse.move(x + width / 2, y + height * (0.5 + 20 / 69));
    await shows(sagittal, '.value').toEqual(['Gap: not imaged']);
    await page.mouse.move(x + width / 2, y + height / 2);
    await shows(sagittal, '.value').toEqual([expect.stringMatching(/^≈ \d+ HU$/)]);
  });

  test('the list of attributes follows the slice, can be searched, and shows markup as text', async () => {
    const { page } = await open(waiting.gap.id);
    await page.keyboard.press('h');
    const list = page.getByRole('region', { name: 'Attributes' });
    await list.getByText(MARKUP).waitFor();
    await list.getByText('SOP Instance UID (0008,0018)').waitFor();
    await list.getByLabel('Find an attribute').pressSequentially('image position');
    await page.getByLabel('Axial slice').fill('0');
    await shows(list, 'h2, td + td').toEqual(['Slice 1', '24\\-24\\68']);
    await list.getByLabel('Find an attribute').fill('00089215');
    await shows(list, 'td + td').toEqual(['1 item', '', '007']);
    await list.getByRole('button', { name: 'Close' }).click();
    await page.getByLabel('Coronal image').waitFor();
  });
});
