// How soon the page shows a held series of 600 slices, and how it scrolls. An argument names a screenshot to write.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { PROGRAM_PATH } from '../test/support/program.js';
import { shoulderSlices, writeShoulder } from './support/series.js';

const CONFIG = { dataDir: 'data', stateDir: 'state', scp: { port: 21_162 }, web: { port: 21_163 } };
/** One slice for each frame that the browser draws. */
const SCROLL = `(async () => {
  const pane = document.querySelector('.pane.large');
  const [start, frames] = [performance.now(), 200];
  let late = 0;
  for (let n = 0; n < frames; n++) {
    pane.querySelector('canvas').dispatchEvent(new WheelEvent('wheel', { deltaY: 100, bubbles: true }));
    await new Promise(requestAnimationFrame);
    if (parseInt(pane.querySelector('.place').textContent) !== pane.querySelector('input').valueAsNumber + 1) late++;
  }
  return Math.round((1000 * frames) / (performance.now() - start)) + ' slices a second, ' + late + ' of ' + frames + ' late';
})()`;

const root = mkdtempSync(path.join(tmpdir(), 'shoulderdb-viewer-'));
const env = { ...process.env, SHOULDERDB_CONFIG: path.join(root, 'shoulderdb.yaml') };
const json = (...args: string[]) =>
  JSON.parse(execFileSync(process.execPath, [PROGRAM_PATH, ...args, '--json'], { env, encoding: 'utf8' }));

writeFileSync(env.SHOULDERDB_CONFIG, JSON.stringify(CONFIG));
// The gap holds the series.
rmSync(writeShoulder(path.join(root, 'in'), await shoulderSlices())[590]!);
json('import', path.join(root, 'in'));
const node = spawn(process.execPath, [PROGRAM_PATH, 'serve'], { env, stdio: 'ignore' });
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--enable-unsafe-swiftshader'],
});
try {
  let link: string | undefined;
  while (!(link = json('status').page) && node.exitCode === null) await sleep(200);
  if (!link) throw new Error('`serve` ended. Check that ports 21162 and 21163 are free.');
  const [{ id }] = json('review', 'list');
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(link);
  await page.getByLabel('Your name').fill('Bench');
  await page.keyboard.press('Enter');
  for (const round of ['first', 'second']) {
    await page.evaluate("location.hash = '#/'");
    await sleep(1000);
    const start = performance.now();
    await page.evaluate(`location.hash = '#/review/${id}'`);
    for (const pane of ['Axial', 'Coronal']) {
      await page.evaluate(
        `(async () => { while (!document.querySelector("[aria-label=${pane}] .place")) await new Promise(requestAnimationFrame); })()`,
      );
      console.log(`${round} opening, ${pane}: ${Math.round(performance.now() - start)} ms`);
    }
  }
  await sleep(3000);
  if (process.argv[2]) await page.screenshot({ path: process.argv[2] });
  console.log(`scrolling: ${await page.evaluate(SCROLL)}`);
} finally {
  await browser.close();
  if (node.exitCode === null) await new Promise((resolve) => node.on('exit', resolve).kill());
  rmSync(root, { recursive: true });
}
