import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { configFrom } from '../../src/app/config/load.js';
import { report } from '../../src/app/export/report.js';
import { inspect } from '../../src/app/inspect/inspect.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { entriesOf, saved, zipOf } from './rig.js';

const config = configFrom({}, scratch(), 'the defaults');
const inner = await zipOf(entriesOf('scan', writeSeries(scratch(), { z: [0, 2, 4] })));
const zip = saved('a.zip', await zipOf({ 'b.zip': inner, 'cut.zip': inner.subarray(0, 200), note: Buffer.from('hi') }));

afterEach(() => void vi.unstubAllEnvs());

it('inspects a zip in a zip, names a broken one, and leaves nothing behind', async () => {
  const temporary = scratch();
  vi.stubEnv('TMPDIR', temporary);
  expect(await inspect(config, [zip])).toMatchObject({
    stacks: [{ slices: 3, path: expect.stringContaining(`${zip}/b.zip/scan/IM`) }],
    unreadable: [{ path: `${zip}/cut.zip` }],
  });
  expect(readdirSync(temporary)).toEqual([]);
});

it('reports on a zip', async () => {
  const out = scratch();
  expect(await report(config, { path: zip, out })).toMatchObject({
    series: [{ path: `${zip}/b.zip/scan` }],
    unreadable: [{ path: `${zip}/cut.zip` }],
  });
  expect(readFileSync(path.join(out, 'series.csv'), 'utf8')).not.toContain('..');
});

it('says what to do when there is nowhere to unpack', async () => {
  vi.stubEnv('TMPDIR', path.join(scratch(), 'gone'));
  await expect(inspect(config, [zip])).rejects.toThrow('Set TMPDIR');
});
