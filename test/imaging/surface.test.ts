import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { body, type BodyOptions } from '../../src/demo/body/body.js';
import { sampleSlice } from '../../src/demo/sample.js';
import { readableSlices } from '../../src/imaging/stacks/readable-slices.js';
import { splitStacks } from '../../src/imaging/stacks/split.js';
import type { Surface } from '../../src/imaging/surface/mesh.js';
import { boneSurface } from '../../src/imaging/surface/surface.js';
import { reduce } from '../../src/imaging/volume/reduce.js';
import { scanOf } from '../../src/imaging/volume/scan.js';
import { OUTSIDE, Volume } from '../../src/imaging/volume/volume.js';
import { describeWith, realCt } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { filesUnder } from '../support/site.js';

/** Balls of 1000 HU in water, as [x, y, z, radius], with edges blurred as a scanner would. */
function balls(voxelMm: number, ...list: number[][]) {
  const count = Math.round(70 / voxelMm);
  const volume = new Volume([count, count + 1, count + 2], [65, -235, 15], voxelMm);
  volume.values.forEach((_, at) => {
    const [x, y, z] = volume.pointOf(at);
    const depth = Math.max(...list.map(([u, v, w, radius]) => radius - Math.hypot(x - u, y - v, z - w)));
    volume.values[at] = Math.round(1000 / (1 + Math.exp((-2 * depth) / voxelMm)));
  });
  return volume;
}

const along = ({ positions }: Surface, axis: number) => positions.filter((_, n) => n % 3 === axis).sort();

/** In a closed, oriented manifold each edge is run once in each direction. */
function faultyEdges({ indices }: Surface) {
  const edges = [...indices].map((from, n) => [from, indices[n % 3 === 2 ? n - 2 : n + 1]]);
  const distinct = new Set(edges.map(([a, b]) => `${a} ${b}`));
  return edges.length - distinct.size + edges.filter(([a, b]) => !distinct.has(`${b} ${a}`)).length;
}

function admesh({ positions, indices }: Surface) {
  const stl = Buffer.alloc(84 + (50 * indices.length) / 3);
  stl.writeUInt32LE(indices.length / 3, 80);
  indices.forEach((vertex, n) => {
    const at = 96 + 50 * Math.floor(n / 3) + 12 * (n % 3);
    for (const axis of [0, 1, 2]) stl.writeFloatLE(positions[3 * vertex + axis], at + 4 * axis);
  });
  const file = path.join(scratch(), 'bone.stl');
  writeFileSync(file, stl);
  const report = execFileSync('admesh', [file], { encoding: 'utf8' });
  const figure = (label: string) => Number(new RegExp(`${label}\\s*:\\s*(\\S+)`).exec(report)![1]);
  const faults = ['Total disconnected facets', 'Degenerate facets', 'Facets reversed', 'Backwards edges'].map(figure);
  return { volume: figure('Volume'), parts: figure('Number of parts'), faults };
}

describeWith(['admesh'], 'a sphere', () => {
  it.each([2, 0.8])(
    'at %d mm is within one percent in volume, in its place, without the speck beside it',
    (voxelMm) => {
      const surface = boneSurface(balls(voxelMm, [100.3, -200, 50, 22], [72, -228, 22, 3]), 500);
      const { volume, ...rest } = admesh(surface);
      expect(rest).toEqual({ parts: 1, faults: [0, 0, 0, 0] });
      expect(Math.abs(volume / ((4 / 3) * Math.PI * 22 ** 3) - 1)).toBeLessThan(0.01);
      [100.3, -200, 50].forEach((mm, axis) => expect(along(surface, axis)[0]).toBeCloseTo(mm - 22, 0));
    },
  );

  it('is capped where the image ends', () => {
    const { volume, ...rest } = admesh(boneSurface(balls(1, [100, -200, 14.5, 22]), 500));
    expect(rest).toEqual({ parts: 1, faults: [0, 0, 0, 0] });
    expect(volume / ((2 / 3) * Math.PI * 22 ** 3)).toBeCloseTo(1, 1);
  });
});

it('is closed and manifold whatever the values', () => {
  const values = fc.array(fc.constantFrom(OUTSIDE, 0, 199, 200, 200, 900), { minLength: 336, maxLength: 336 });
  const isManifold = fc.property(values, (list) => {
    const volume = new Volume([6, 7, 8], [0, 0, 0], 5);
    volume.values.set(list);
    const surface = boneSurface(volume, 200);
    expect(faultyEdges(surface)).toBe(0);
    expect(new Set(surface.indices).size).toBe(surface.positions.length / 3);
  });
  fc.assert(isManifold, { seed: 6, numRuns: 40 });
});

it.each<BodyOptions>([{}, { rods: 'left' }])('leaves out what lies behind the back of a body with %o', (options) => {
  const grid = { x: 0, y: -100, spacing: 2, columns: 125, rows: 150 };
  const volume = new Volume([grid.columns, grid.rows, 50], [grid.x, grid.y, -70], 2);
  const parts = body(options);
  for (let k = 0; k < 50; k++) volume.layer(k).set(sampleSlice(parts, grid, -70 + 2 * k));
  const BACK_Y = 117;
  expect(volume.values.filter((hu, at) => hu >= 150 && volume.pointOf(at)[1] > BACK_Y).length).toBeGreaterThan(1000);
  const surface = boneSurface(volume, 150);
  expect(along(surface, 1).at(-1)).toBeLessThan(BACK_Y);
  // The humeral head is still there.
  expect(along(surface, 0).at(-1)).toBeGreaterThan(190);
});

describeWith(['real CT'], 'a real table', () => {
  it.each([
    ['chest-arms-down', 135],
    ['scapula-only', 95],
  ])('leaves no sliver in %s', async (name, backY) => {
    const [{ slices }] = splitStacks(await readableSlices(filesUnder(realCt(name)).map((file) => realCt(name, file))));
    const volume = await reduce(scanOf(slices));
    expect(volume.values.filter((hu, at) => hu >= 170 && volume.pointOf(at)[1] > backY).length).toBeGreaterThan(200);
    const back = along(boneSurface(volume, 170), 1).at(-1);
    expect(back).toBeLessThan(backY);
    expect(back).toBeGreaterThan(backY - 35);
  });
});
