import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { freePort } from '../support/free-port.js';
import { writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';

let site: Site;
beforeAll(async () => {
  site = await createSite({ peers: { pacs: { aeTitle: 'PACS', host: '127.0.0.1', port: await freePort() } } });
});

it('gives every command a help with an example', async () => {
  const commands = [...(await site.run('--help')).stdout.matchAll(/^ {2}shoulderdb (\w+)/gm)].map(([, name]) => name);
  expect(commands).toContain('serve');
  for (const command of new Set(commands)) {
    expect((await site.run(command, '--help')).stdout).toMatch(new RegExp(`Examples:\\s+shoulderdb ${command}`));
  }
});

it.each(['pull -h', 'help pull'])('gives help for `%s`', async (line) => {
  expect(await site.run(...line.split(' '))).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^shoulderdb pull/),
  });
});

it.each([
  ['stats', 2, 'Did you mean status?'],
  ['status --config nowhere.yaml', 2, 'nowhere.yaml cannot be read'],
  ['pull 12*', 2, '*'],
  ['pull 12 --side L --side R', 2, '--side is given more than once'],
  ['pull 12 --side x', 2, '--side takes L, R or B'],
  ['pull 12 --side', 2, '--side needs a value. See `shoulderdb pull --help`.'],
  ['import', 2, '<path> is missing: folders, zips or files. See `shoulderdb import --help`.'],
  ['review show', 2, '<id> is missing: a series ID from `review list`. See `shoulderdb review show --help`.'],
  ['review accept 7 8 --case new', 2, 'a case for each series'],
  ['export', 2, 'Name what to export'],
  ['export P1 --sheet A', 2, '--sheet goes with --list'],
  ['export P1 --all', 2, '--all exports every case'],
  ['backup Z:\\backups', 2, 'names a Windows drive'],
  ['echo other', 2, 'No peer is named other. Use pacs.'],
  ['inspect nowhere', 2, 'nowhere does not exist'],
  ['review accept seven', 2, 'not a series ID'],
  ['rekey', 2, 'add --yes'],
  ['review discard 7', 1, 'No series 7 is held'],
  ['cases P9', 1, 'No case has the ID or IPP P9'],
  ['echo', 1, 'refused'],
  ['init', 1, 'exists already'],
])('`%s` exits with %i and says why', async (line, code, message) => {
  const result = await site.run(...line.split(' '));
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/\n\s+at /);
});

it('starts from what init writes', async () => {
  const file = path.join(site.root, 'new/site.yaml');
  expect((await site.run('init', '--config', file)).stdout).toMatch(/AE title\s+SHOULDERDB[^]*Port\s+11112/);
  expect(await site.json('status', '--config', file)).toMatchObject({ pending: 0, cases: 0, page: null });
});

it('inspects without writing, and reports a damaged file', async () => {
  const fresh = await createSite();
  const [file] = writeSeries(path.join(fresh.root, 'scan'));
  writeFileSync(path.join(fresh.root, 'scan/notes.txt'), 'not DICOM');
  expect(await fresh.json('inspect', 'scan')).toMatchObject([
    { slices: 32, verdict: 'file', shoulders: { value: 'right', sure: true }, kernel: { value: 'sharp' } },
  ]);
  expect(existsSync(fresh.stateDir)).toBe(false);

  writeFileSync(file, Buffer.concat([Buffer.alloc(128), Buffer.from('DICM\x02\x00\x10\x00UI\xff\x00', 'latin1')]));
  expect(await fresh.run('inspect', 'scan')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(path.basename(file)),
  });
});

it('refuses a second serve on the same state', async () => {
  const node = await site.serve();
  expect(await site.run('serve')).toMatchObject({ code: 1, stderr: expect.stringContaining('already running') });
  expect(await node.stop()).toBe(0);
});
