import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { pixelDigests, storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries, type SeriesOptions } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { expectFiledOnce, filedSeries, reviewOf } from './filed.js';

const TILT_DEGREES = 17;
const tilt = (TILT_DEGREES * Math.PI) / 180;
const tilted = [1, 0, 0, 0, Number(Math.cos(tilt).toFixed(6)), Number(Math.sin(tilt).toFixed(6))];

const CASES = {
  scout: {
    z: [100, ...steps(32)],
    attributes: (index) => (index === 0 ? { ImageOrientationPatient: [1, 0, 0, 0, 0, -1] } : {}),
  },
  twoPasses: { z: [...steps(32), ...steps(32)], attributes: (index) => ({ AcquisitionNumber: index < 32 ? 1 : 2 }) },
  endToEnd: { z: steps(40), attributes: (index) => ({ AcquisitionNumber: index < 20 ? 1 : 2 }) },
  varyingExposure: { attributes: (index) => ({ XRayTubeCurrent: 100 + index * 7, Exposure: 50 + index }) },
  rounded: { z: steps(32, 0, 0.625).map((z) => Math.round(z * 10) / 10) },
  repeatedNumbers: { attributes: { InstanceNumber: 1 } },
  missingNumbers: { attributes: { InstanceNumber: undefined } },
  reversedNumbers: { attributes: (index) => ({ InstanceNumber: 32 - index }) },
  gap: { z: [...steps(20, 500), ...steps(20, 546)] },
  repeatedPosition: { z: [...steps(32, 500), 520] },
  tiltTagZero: { attributes: { ImageOrientationPatient: tilted, GantryDetectorTilt: 0 } },
  tiltTagPositive: { attributes: { ImageOrientationPatient: tilted, GantryDetectorTilt: TILT_DEGREES } },
  tiltTagNegative: { attributes: { ImageOrientationPatient: tilted, GantryDetectorTilt: -TILT_DEGREES } },
  feetFirst: { attributes: { PatientPosition: 'FFS' } },
  prone: { attributes: { PatientPosition: 'HFP', ImageOrientationPatient: [-1, 0, 0, 0, -1, 0] } },
  flipped: { attributes: { ImageOrientationPatient: [-1, 0, 0, 0, 1, 0], InstanceNumber: undefined } },
} satisfies Record<string, SeriesOptions>;
type Name = keyof typeof CASES;

const names = Object.keys(CASES) as Name[];
const ippOf = (name: Name) => String(720_001 + names.indexOf(name));

describeWith(['storescu', 'dcmdump'], 'awkward geometry', () => {
  const sent = {} as Record<Name, string[]>;
  let site: Site;
  const besideSlices = (name: Name, file: string) =>
    readFileSync(path.join(filedSeries(site, ippOf(name))['1'][0], '../..', file), 'utf8');

  beforeAll(async () => {
    for (const name of names) sent[name] = writeSeries(scratch(), { ipp: ippOf(name), ...CASES[name] });
    site = await createSite();
    await site.serve();
    // File names are hashes, so sorting shuffles the slices.
    await storescu(
      site.port,
      names.flatMap((name) => sent[name].toSorted()),
    );
    await site.settled();
  });

  it('splits off a scout that is not flagged as one', async () => {
    expectFiledOnce(site, ippOf('scout'), sent.scout.slice(1));
    expect(await reviewOf(site, ippOf('scout'))).toMatchObject([{ state: 'set-aside', slices: 1 }]);
  });

  it('files two acquisitions over the same positions as two stacks', () => {
    const filed = filedSeries(site, ippOf('twoPasses'));
    expect(Object.keys(filed)).toEqual(['1', '21']);
    const passes = [sent.twoPasses.slice(0, 32), sent.twoPasses.slice(32)];
    expect(Object.values(filed).map(pixelDigests).sort()).toEqual(passes.map(pixelDigests).sort());
  });

  it.each<Name>(['endToEnd', 'varyingExposure', 'rounded'])('files %s as one stack', (name) => {
    expectFiledOnce(site, ippOf(name), sent[name]);
  });

  it.each<Name>(['repeatedNumbers', 'missingNumbers'])('orders %s from feet to head', (name) => {
    expectFiledOnce(site, ippOf(name), sent[name]);
  });

  it('orders by position in the direction in which the numbers grow', () => {
    expectFiledOnce(site, ippOf('reversedNumbers'), sent.reversedNumbers.toReversed());
  });

  it.each<[Name, RegExp]>([
    ['gap', /slice 20 \(at 546 mm\) and slice 21 \(at 538 mm\)/],
    ['repeatedPosition', /520/],
  ])('holds a %s, saying where', async (name, where) => {
    expect(filedSeries(site, ippOf(name))).toEqual({});
    expect(await reviewOf(site, ippOf(name))).toMatchObject([
      { state: 'held', slices: sent[name].length, reason: expect.stringMatching(where) },
    ]);
  });

  it.each<Name>(['tiltTagZero', 'tiltTagPositive', 'tiltTagNegative'])('records the true tilt of %s', (name) => {
    expectFiledOnce(site, ippOf(name), sent[name]);
    const recorded = /"\w*tilt\w*":\s*(-?[\d.]+)/i.exec(besideSlices(name, 'series.json'))?.[1];
    expect(Math.abs(Number(recorded))).toBeCloseTo(TILT_DEGREES, 1);
  });

  it.each<Name>(['feetFirst', 'prone', 'flipped'])('keeps the side and the order of %s', (name) => {
    expectFiledOnce(site, ippOf(name), sent[name]);
    expect(besideSlices(name, '../readme.txt')).toMatch(/^P\d+-\d+ \(JT\) Right\r\n/);
  });
});
