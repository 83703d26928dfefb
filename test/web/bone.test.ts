import { expect, it } from 'vitest';
import { storescu, withIdentity } from '../support/dcmtk.js';
import { describeWith, realCt } from '../support/needs.js';
import { createSite } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

describeWith(['real CT', 'chromium', 'storescu', 'dcmodify'], 'the 3D view', () => {
  it('shows a held shoulder from the front and turns it, and serves the same bones once filed', async () => {
    const site = await createSite({ intake: { review: 'always' } });
    await site.serve();
    await storescu(
      site.port,
      withIdentity(realCt('shoulder-left'), { PatientID: '918819', PatientName: 'Jeudessai^Tiphaine' }),
    );
    await site.settled();
    const [{ id }] = await site.json('review', 'list');
    const api = await apiOf(site);
    const held = await (await api(`/review/${id}/surface`)).arrayBuffer();
    const [vertices, triangles] = new Uint32Array(held, 0, 2);
    expect(triangles).toBeGreaterThan(10_000);
    expect(held.byteLength).toBe(8 + 13 * vertices + 12 * triangles);
    expect((await api('/review/999/surface')).status).toBe(404);

    const page = await openPage(site);
    await page.evaluate((hash) => (location.hash = hash), `#/review/${id}`);
    const canvas = page.getByLabel('Bones in 3D');
    const marks = page.locator('.bone-mark');
    const placeOf = async (letter: string) => (await marks.getByText(letter).boundingBox())!;
    const letters = () => expect.poll(async () => (await marks.allTextContents()).join(''), { timeout: 10_000 });
    await letters().toBe('RLHF');
    expect((await placeOf('R')).x).toBeLessThan((await placeOf('L')).x);
    expect((await placeOf('H')).y).toBeLessThan((await placeOf('F')).y);

    for (let n = 0; n < 6; n++) await canvas.press('ArrowRight');
    await letters().toBe('APHF');
    expect((await placeOf('P')).x).toBeLessThan((await placeOf('A')).x);
    await canvas.press('Home');
    await letters().toBe('RLHF');
    for (let n = 0; n < 6; n++) await canvas.press('ArrowRight');
    await letters().toBe('APHF');
    const { x, y, width, height } = (await canvas.boundingBox())!;
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 2 + 157, y + height / 2, { steps: 3 });
    await page.mouse.up();
    await letters().toBe('RLHF');
    expect((await placeOf('L')).x).toBeLessThan((await placeOf('R')).x);

    expect(await site.run('review', 'accept', String(id))).toMatchObject({ code: 0 });
    const folder = site
      .tree()
      .join()
      .match(/CT-P1-918819-\d+/)![0];
    const filed = await (await api(`/series/${folder}/surface`)).arrayBuffer();
    expect(Buffer.from(filed).equals(Buffer.from(held))).toBe(true);
  });
});
