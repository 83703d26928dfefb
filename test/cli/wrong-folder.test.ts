import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { afterEach, expect, it, vi } from 'vitest';
import { configOf } from '../../src/cli/site.js';
import { PROGRAM_PATH } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';

const scan = path.dirname(writeSeries(scratch(), { z: [0, 2] })[0]!);

function runIn(cwd: string, ...args: string[]) {
  const env = { ...process.env, SHOULDERDB_CONFIG: '' };
  return spawnSync(process.execPath, [PROGRAM_PATH, ...args], { cwd, env, encoding: 'utf8' });
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

it.each(['review list', 'verify', 'verify --privacy', 'status', 'cases', 'report', 'export --all', 'pull 12'])(
  '`%s` says that there is no database, and makes nothing',
  (line) => {
    const folder = scratch();
    expect(runIn(folder, ...line.split(' '))).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(`no configuration and no database in ${folder}`),
    });
    expect(readdirSync(folder)).toEqual([]);
  },
);

it('points to the configuration of a folder above', () => {
  const root = scratch();
  const [file, below] = [path.join(root, 'shoulderdb.yaml'), path.join(root, 'a/b')];
  writeFileSync(file, '');
  mkdirSync(below, { recursive: true });
  expect(runIn(below, 'status').stderr).toContain(`--config ${file}`);
  expect(JSON.parse(runIn(below, 'status', '--config', file, '--json').stdout)).toMatchObject({
    config: file,
    dataDir: path.join(root, 'data'),
    stateDir: path.join(root, 'state'),
  });
});

it('starts a database only for a real import, and says where, once', () => {
  const folder = scratch();
  expect(runIn(folder, 'import', 'nowhere').status).toBe(2);
  expect(runIn(folder, 'import', scan, '--dry-run', '--side', 'D').stdout).toContain('would be imported, right');
  expect(readdirSync(folder)).toEqual([]);
  expect(runIn(folder, 'import', scan).stderr).toContain(`new database, with its tree in ${path.join(folder, 'data')}`);
  expect(runIn(folder, 'import', scan).stderr).not.toContain('new database');
  expect(runIn(folder, 'status').stdout).toMatch(/Configuration +none/);
});

it.each([
  ['y\n', true],
  ['\n', false],
  ['', false],
])('asks on a terminal, where the answer %j starts one: %s', async (answer, starts) => {
  const terminal = (): PassThrough => Object.assign(new PassThrough(), { isTTY: true });
  vi.stubEnv('SHOULDERDB_CONFIG', '');
  vi.spyOn(process, 'cwd').mockReturnValue(scratch());
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(terminal().end(answer) as never);
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(terminal() as never);
  const outcome = await configOf({}, 'start').then(
    () => 'started',
    (error: Error) => error.message,
  );
  expect(outcome).toBe(starts ? 'started' : 'No database was started.');
});
