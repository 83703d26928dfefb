import { describe, expect, it } from 'vitest';
import { body, type BodyOptions } from '../../src/demo/body/body.js';
import { HUMERAL_HEAD } from '../../src/demo/body/limb.js';
import { noiseSource, reconstruct, type Kernel } from '../../src/demo/reconstruct.js';
import { sampleSlice } from '../../src/demo/sample.js';

const [HEAD_X, HEAD_Y, HEAD_Z] = HUMERAL_HEAD;

/** Values at each millimetre from a point towards the patient's left. */
const line = (x: number, y: number, z: number, columns: number, options?: BodyOptions) => [
  ...sampleSlice(body(options), { x, y, spacing: 1, columns, rows: 1 }, z),
];
const at = (x: number, y: number, z: number, options?: BodyOptions) => line(x, y, z, 1, options)[0];

function widthAbove(values: number[], threshold: number) {
  return values.findLastIndex((value) => value > threshold) - values.findIndex((value) => value > threshold) + 1;
}

describe('the generated body', () => {
  it.each([
    ['air', 0, -150, 0, -1000, -1000],
    ['lung', 100, -20, -90, -900, -700],
    ['fat under the skin', 226, 10, -22, -120, -80],
    ['deltoid', 210, 10, -22, 35, 65],
    ['the inside of the humeral head', HEAD_X, HEAD_Y, HEAD_Z, 100, 300],
    ['marrow in the shaft', 191, 11, -140, -100, 50],
    ['cortex of the shaft', 200, 11, -140, 1200, 1900],
    ['the acromion, above the head', 172, 15, 36, 150, 1000],
  ])('has the density of %s on both sides', (_, x, y, z, low, high) => {
    for (const value of [at(x, y, z), at(-x, y, z)]) {
      expect(value).toBeGreaterThanOrEqual(low);
      expect(value).toBeLessThanOrEqual(high);
    }
  });

  it('has the sizes of an adult', () => {
    expect(widthAbove(line(-300, HEAD_Y, -20, 600), -500)).toBeCloseTo(460, -1.5);
    expect(widthAbove(line(HEAD_X - 25, HEAD_Y - 5, HEAD_Z, 60), 400)).toBeCloseTo(50, -1);
    expect(widthAbove(line(170, 11, -140, 45), 400)).toBeCloseTo(22, -0.8);
  });

  it('has metal only in the shoulder that was named, the right being at negative x', () => {
    const hasMetal = (x: number, options?: BodyOptions) => at(x, HEAD_Y, HEAD_Z, options) > 3000;
    expect([-HEAD_X, HEAD_X].map((x) => hasMetal(x, { prosthesis: 'right' }))).toEqual([true, false]);
    expect([-HEAD_X, HEAD_X].map((x) => hasMetal(x))).toEqual([false, false]);
  });

  it('lies on rods of different densities only when asked', () => {
    const behindBack = (options?: BodyOptions) => [50, 80, 110, 140].map((x) => at(x, 133, -50, options));
    expect(behindBack({ rods: 'left' })).toEqual([60, 120, 180, 240]);
    expect(Math.max(...behindBack())).toBeLessThan(-800);
  });
});

describe('reconstruction', () => {
  const water = new Float32Array(64 * 64);
  const image = (kernel: Kernel, seed = 1) => [...reconstruct(water, kernel, noiseSource(seed))];
  const meanProduct = (values: number[], lag: number) =>
    values.slice(lag).reduce((sum, value, index) => sum + value * values[index], 0) / values.length;

  it('is grainy with a sharp kernel, quiet and blurred with a smooth one', () => {
    const [sharp, smooth] = [image('sharp'), image('smooth')];
    expect(Math.sqrt(meanProduct(sharp, 0))).toBeCloseTo(45, -1);
    expect(Math.sqrt(meanProduct(smooth, 0))).toBeCloseTo(10, -0.5);
    expect(meanProduct(sharp, 1) / meanProduct(sharp, 0)).toBeLessThan(0.1);
    expect(meanProduct(smooth, 1) / meanProduct(smooth, 0)).toBeGreaterThan(0.4);
  });

  it('repeats for a seed', () => {
    expect(image('sharp', 2)).toEqual(image('sharp', 2));
    expect(image('sharp', 2)).not.toEqual(image('sharp', 3));
  });
});
