// Mixes the habits at random. MIXES plays more, and SEED gives others.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { study } from '../../support/node.js';
import { steps } from '../../support/series.js';
import { dimseArchive, webArchive, type DimseHabits } from './moody.js';

const [MIXES, SEED] = [Number(process.env.MIXES ?? 24), Number(process.env.SEED ?? 14)];
const SIZES = { 'P1-1': 13, 'P1-2': 8 };
const NEEDED = SIZES['P1-1'] + SIZES['P1-2'];
const PATHS = study(
  { z: steps(SIZES['P1-1']) },
  { z: steps(SIZES['P1-2']), kernel: 'STANDARD' },
  { z: steps(3), attributes: { Modality: 'MR' } },
);

const sometimes = <const T>(...values: T[]) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
const seldom = <const T>(...values: T[]) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, fc.constantFrom(...values));
const common = {
  counts: sometimes('none', 'none', 'one too many'),
  lists: sometimes('none', 10),
  failing: seldom(1, 4),
  dropsAfter: seldom(3, 7, 10),
  byImage: seldom('sends the series', 'refuses'),
  bySeries: seldom('sends the study', 'refuses'),
  uids: seldom('changed', 'fresh'),
  busy: seldom(1),
};
const overDimse = {
  ...common,
  counters: sometimes('none', 'pending'),
  hangsUp: seldom(true),
  oneRequest: seldom(true),
};

/** Whether an archive with these habits lets a puller have every image, and know that it has. */
function allowsAll({ counts, lists, failing, dropsAfter, byImage, bySeries, hangsUp }: DimseHabits) {
  if (failing || counts === 'one too many') return false;
  return dropsAfter ? !lists && !byImage && !bySeries : !hangsUp || !counts;
}

it.each([
  ['DIMSE', dimseArchive, fc.record(overDimse)],
  ['DICOMweb', webArchive, fc.record({ ...common, page: seldom(4) })],
] as const)(
  'a pull over %s ends complete, or truthfully incomplete',
  { timeout: 120_000 + MIXES * 10_000 },
  async (_, start, mixes) => {
    const property = fc.asyncProperty(mixes as fc.Arbitrary<any>, fc.constantFrom(1, 3), async (habits, parallel) => {
      const { pull, node, log } = await start(PATHS, habits, { peer: { parallel, retries: 1, lateSeconds: 0.05 } });
      const { outcome, series, said } = await pull();
      const filed = node.filed();
      expect(SIZES, 'nothing is filed short').toMatchObject(filed);
      expect(series.filter((one) => one.outcome === 'complete').length, 'what is complete is filed').toBe(
        Object.keys(filed).length,
      );
      expect(outcome === 'complete').toBe(Object.keys(filed).length === 2);
      if (outcome !== 'complete') expect(said).not.toBe('');
      if (allowsAll(habits)) expect(outcome, said).toBe('complete');
      const allowsLittle = !habits.bySeries && !habits.byImage;
      if (allowsLittle) expect(log.sent, log.retrievals.join()).toBeLessThanOrEqual(2 * NEEDED);
      expect(log.sent, log.retrievals.join()).toBeLessThanOrEqual(3 * PATHS.length);
    });
    await fc.assert(property, { seed: SEED, numRuns: MIXES, endOnFailure: true });
  },
);
