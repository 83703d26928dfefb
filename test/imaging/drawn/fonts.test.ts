import fc from 'fast-check';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { loadScan } from '../../../bench/support/real-ct.js';
import { findDrawn } from '../../../src/imaging/drawn/drawn.js';
import { draw, enlarged, FONTS, fontText, hardened, scanOfSlices, turned } from '../../support/drawn.js';
import { describeWith } from '../../support/needs.js';
import { blankPage } from '../../web/browser.js';
import { COLUMNS, cornerAt, generated, names, rings, spots } from './rig.js';

/** DRAWN=200 tries so many texts of each kind on real CT, and prints the share that is found. */
const TRIES = Number(process.env.DRAWN ?? 0);
const REAL = ['chest-arms-down', 'chest-contrast-streaks', 'chest-lossy', 'chest-spine-metal', 'hip-a', 'upper-arm'];

interface Ground {
  slices: Int16Array[];
  columns: number;
}

/** Each gives the ink, or what is added, for the usual value under the text. */
const INKS = {
  brightest: () => ({ ink: 3071 }),
  darkest: () => ({ ink: -2000 }),
  'as dark as air, or darker over air': (usual: number) => ({ ink: usual < -300 ? -2000 : -1024 }),
  '300 HU brighter': (usual: number) => ({ ink: usual + 300 }),
  '100 HU brighter': (usual: number) => ({ ink: usual + 100 }),
  '200 HU added to 16 slices': () => ({ add: 200 }),
};
type Ink = keyof typeof INKS;

const texts = (name: fc.Arbitrary<string>, sizes: number[]) =>
  fc.record({
    name,
    font: fc.constantFrom(...FONTS),
    size: fc.constantFrom(...sizes),
    isTurned: fc.boolean(),
    spot: spots,
    ground: fc.nat(99),
    slice: fc.nat(999),
  });
type Text = ReturnType<typeof texts> extends fc.Arbitrary<infer T> ? T : never;

async function isFound(page: Page, grounds: Ground[], text: Text, ink: Ink, isHard: boolean) {
  let stamp = await fontText(page, text.name, text.font, text.size);
  if (isHard) stamp = hardened(stamp);
  if (text.isTurned) stamp = turned(stamp);
  const { slices, columns } = grounds[text.ground % grounds.length];
  const count = ink.includes('added') ? 16 : 1;
  const first = text.slice % (slices.length - count);
  // Declared padding is stored as a value not far below air, and it is that which text is blended with.
  const copies = slices.slice(first, first + count).map((values) => values.map((value) => Math.max(value, -3024)));
  const rows = copies[0].length / columns;
  const { x, y } = cornerAt(text.spot, stamp, columns, rows);
  const line = Math.min(rows - 1, y + (stamp.height >> 1)) * columns;
  const under = copies[0].slice(line + x, line + Math.min(columns, x + stamp.width)).sort();
  const pen = { x, y, ...INKS[ink](under[under.length >> 1]) };
  for (const values of copies) draw(values, columns, stamp, pen);
  return rings(await findDrawn(scanOfSlices(copies, columns)), stamp, pen);
}

async function expectNamesFound(grounds: Ground[], numRuns: number) {
  const page = await blankPage();
  const inks = fc.constantFrom<Ink>('brightest', 'darkest');
  await fc.assert(
    fc.asyncProperty(texts(names(3, 6), [10, 12, 14, 18, 24, 32]), inks, fc.boolean(), (text, ink, isHard) => {
      // A known limit: in coarse noise, small anti-aliased text that is darker than air is sometimes missed.
      fc.pre(isHard || ink === 'brightest' || text.size >= 14);
      return isFound(page, grounds, text, ink, isHard);
    }),
    { seed: 15, numRuns },
  );
}

describeWith(['chromium', 'fonts-dejavu-core'], 'a name in any font and size', () => {
  it('is found on one slice of generated CT', () =>
    expectNamesFound(
      (['sharp', 'smooth'] as const).map((kernel) => ({ slices: generated(30, kernel), columns: COLUMNS })),
      150,
    ));
});

describeWith(['chromium', 'fonts-dejavu-core', 'real CT'], 'a name in any font and size, on real CT,', () => {
  const load = (scans: string[]) => Promise.all(scans.map(loadScan));

  it('is found on one slice', async () => expectNamesFound(await load(['chest-lossy', 'hip-a', 'upper-arm']), 150));

  it('is mostly found on a run of slices where it was enlarged afterwards', async () => {
    const [page, grounds] = [await blankPage(), await load(['chest-lossy', 'chest-arms-down'])];
    const tries = fc.sample(fc.tuple(texts(names(4, 7), [9, 10, 12]), fc.constantFrom(1.5, 2, 2.5)), {
      seed: 17,
      numRuns: TRIES || 12,
    });
    let found = 0;
    for (const [text, factor] of tries) {
      const stamp = enlarged(await fontText(page, text.name, text.font, text.size), factor);
      const { slices, columns } = grounds[text.ground % grounds.length];
      const copies = slices.slice(0, 16).map((values) => values.map((value) => Math.max(value, -3024)));
      const pen = { ...cornerAt(text.spot, stamp, columns), ink: 3000 };
      for (const values of copies) draw(values, columns, stamp, pen);
      found += Number(rings(await findDrawn(scanOfSlices(copies, columns)), stamp, pen));
    }
    if (TRIES) process.stderr.write(`Enlarged: ${Math.round((100 * found) / tries.length)} %\n`);
    expect(found / tries.length).toBeGreaterThan(0.8);
  });

  it('is mostly found where it is faint or short', { timeout: 60_000 + 3000 * TRIES }, async () => {
    const [page, grounds] = [await blankPage(), await load(TRIES ? REAL : ['hip-a', 'upper-arm'])];
    const kinds = [names(4, 7), names(2, 2)].flatMap((name) => [true, false].map((isHard) => ({ name, isHard })));
    const shares: number[] = [];
    for (const ink of Object.keys(INKS) as Ink[]) {
      for (const { name, isHard } of kinds) {
        const tries = fc.sample(texts(name, [8, 10, 12, 14, 18, 24, 36]), {
          seed: 16,
          numRuns: TRIES || 10,
          unbiased: true,
        });
        let found = 0;
        for (const text of tries) found += Number(await isFound(page, grounds, text, ink, isHard));
        shares.push(found / tries.length);
      }
      const row = shares.slice(-kinds.length).map((share) => `${Math.round(100 * share)} %`);
      if (TRIES) process.stderr.write(`| ${[ink, ...row].join(' | ')} |\n`);
    }
    expect(shares.reduce((a, b) => a + b) / shares.length).toBeGreaterThan(0.85);
  });
});
