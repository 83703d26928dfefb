import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, openSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { ailments } from '../../../src/app/monitor/monitoring.js';
import { Store } from '../../../src/store/store.js';
import { storescu } from '../../support/dcmtk.js';
import { freePort } from '../../support/free-port.js';
import { describeWith } from '../../support/needs.js';
import { study } from '../../support/node.js';
import { PROGRAM_PATH } from '../../support/program.js';
import { scratch } from '../../support/scratch.js';
import { createSite, until } from '../../support/site.js';

describeWith(['storescu'], '/healthz and /metrics', () => {
  it('follow the node without a token, and name no patient', async () => {
    const port = await freePort();
    const site = await createSite({ web: { port }, intake: { minSlices: 5 } });
    const node = await site.serve();
    const get = (route: string) => fetch(`http://127.0.0.1:${port}${route}`);
    const samples = async () => {
      const lines = (await (await get('/metrics')).text()).trimEnd().split('\n');
      const values = lines.filter((line) => !/^# (HELP|TYPE) /.test(line));
      for (const line of values) expect(line).toMatch(/^[a-z_]+ [\d.]+$/);
      return Object.fromEntries(values.map((line) => line.replace('shoulderdb_', '').split(' ')));
    };
    await storescu(site.port, study({}));
    await site.settled();
    expect(await (await get('/healthz')).json()).toEqual({ ok: true, causes: [] });
    expect(await samples()).toMatchObject({ listening: '1', cases: '1', filed_images: '6', spooled_images_total: '6' });
    expect((await get('/api/status')).status).toBe(401);

    renameSync(site.dataDir, `${site.dataDir}-away`);
    await storescu(site.port, study({ ipp: '700200', studyUid: '2.25.2' }));
    await until(async () => (await get('/healthz')).status === 503, node.stderr);
    const answer = await (await get('/healthz')).text();
    expect(answer).toContain('Mount the share');
    expect(answer).not.toMatch(/700[12]00|Jeudessai/);
    expect(await samples()).toMatchObject({ blocked: '1', pending_images: '6', spooled_images_total: '12' });
    renameSync(`${site.dataDir}-away`, site.dataDir);
    await until(async () => (await get('/healthz')).ok, node.stderr);
  });
});

it('is not healthy while no one listens', async () => {
  const store = new Store(scratch(), scratch());
  expect(await ailments(store)).toEqual([expect.stringContaining('DICOM port')]);
  store.close();
});

it.each([
  ['is the journal', 0n, false],
  ['is not the journal that the variable names', 1n, true],
])('serve, when stderr %s', async (_, offset, showsToken) => {
  const { root } = await createSite();
  const file = path.join(root, 'stderr');
  const fd = openSync(file, 'w');
  const { dev, ino } = fstatSync(fd, { bigint: true });
  const program = PROGRAM_PATH;
  const child = spawn(process.execPath, [program, 'serve', '--config', path.join(root, 'shoulderdb.yaml')], {
    env: { ...process.env, JOURNAL_STREAM: `${dev}:${ino + offset}` },
    stdio: ['ignore', fd, fd],
  });
  closeSync(fd);
  const exit = once(child, 'close');
  const printed = () => readFileSync(file, 'utf8');
  await until(() => printed().includes('page'), printed).finally(() => child.kill());
  await exit;
  expect(printed().includes('token=')).toBe(showsToken);
  expect(printed().includes('shoulderdb status')).toBe(!showsToken);
});
