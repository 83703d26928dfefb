import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { study } from '../support/node.js';
import { createSite, filesUnder, until, type Site } from '../support/site.js';

let site: Site, link: URL, node: Awaited<ReturnType<Site['serve']>>;
beforeAll(async () => {
  site = await createSite({ intake: { minSlices: 5 } });
  link = new URL((await site.json('access', 'add', 'Zoé')).link);
  node = await site.serve();
});

async function ask(method: string, route: string, body?: string | Buffer, token = link.searchParams.get('token')) {
  const headers = { Authorization: `Bearer ${token}`, 'X-Operator': 'Someone else' };
  const response = await fetch(`${link.origin}/api${route}`, { method, headers, body: body as BodyInit });
  return { status: response.status, json: (await response.json()) as any };
}
const begin = async () => (await ask('POST', '/imports')).json.id;
const put = (id: string, name: string, body: Buffer) =>
  ask('PUT', `/imports/${id}/files?name=${encodeURIComponent(name)}`, body);
const uploads = () => filesUnder(path.join(site.stateDir, 'uploads'));

it('imports a folder as its names ask, past the limit of other requests, and only once all files have come', async () => {
  const id = await begin();
  for (const [n, file] of study({}).entries()) await put(id, `N-update-20240312/700100/${n}.dcm`, readFileSync(file));
  expect(await ask('POST', `/imports/${id}/start`, '{"files":7}')).toMatchObject({
    status: 400,
    json: { error: expect.stringContaining('6 of 7') },
  });
  expect(await put(id, 'N-update-20240312/film.avi', randomBytes(9e6))).toMatchObject({ json: { bytes: 9e6 } });
  await ask('POST', `/imports/${id}/start`, '{"files":7}');
  let errand: any;
  await until(
    async () => (errand = (await ask('GET', '/imports')).json[0]).state === 'done',
    () => JSON.stringify(errand),
  );
  expect(errand).toMatchObject({
    who: 'Zoé (link)',
    result: { series: [{ filedAs: ['CT-N1-700100-1'] }], ignored: [{ path: 'N-update-20240312/film.avi' }] },
  });
  expect([uploads(), (await put(id, 'late.dcm', Buffer.from('x'))).status]).toEqual([[], 400]);
});

it('gives no download of a case that a command has removed', async () => {
  const { id } = (await ask('POST', '/exports', '{"names":["N1"]}')).json;
  await until(
    async () => (await ask('GET', '/exports')).json[0].state === 'done',
    () => 'the export',
  );
  await site.run('remove', 'N1', '--yes');
  expect([(await ask('GET', `/exports/${id}/download`)).status, (await ask('GET', '/exports')).json]).toEqual([
    404,
    [],
  ]);
});

it.each(['', '../x', 'a/../../x', '/x', 'a\\b', 'a\0', 'x'.repeat(256)])('refuses a file named %j', async (name) => {
  expect([(await put(await begin(), name, Buffer.from('x'))).status, uploads()]).toEqual([400, []]);
});

it('keeps a link, and no upload, through a kill; keeps no token; and ends a revoked link at once', async () => {
  const id = await begin();
  await put(id, 'a.dcm', Buffer.from('x'));
  expect((await put(id, 'a.dcm', Buffer.from('y'))).status).toBe(400);
  await node.stop('SIGKILL');
  await site.serve();
  expect([(await ask('GET', '/me')).json, uploads()]).toEqual([{ name: 'Zoé' }, []]);
  expect((await ask('POST', `/imports/${id}/start`, '{"files":1}')).status).toBe(404);

  const token = link.searchParams.get('token')!;
  expect(
    filesUnder(site.stateDir).filter((file) => readFileSync(path.join(site.stateDir, file)).includes(token)),
  ).toEqual([]);
  expect(await site.run('access', 'add', 'zoé')).toMatchObject({ code: 2, stderr: expect.stringContaining('revoke') });
  expect(await site.json('access', 'list')).toMatchObject([{ name: 'Zoé' }]);
  await site.run('access', 'revoke', 'Zoé');
  expect([(await ask('GET', '/me')).status, await site.json('access', 'list')]).toEqual([401, []]);
});
