import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect, type AddressInfo } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { configFrom } from '../../src/app/config/load.js';
import { freePort } from '../support/free-port.js';
import { describeWith, findProgram } from '../support/needs.js';
import { createSite, filesUnder, type Site } from '../support/site.js';
import { linkOf } from './browser.js';

/** Unlike `fetch`, it can set Host. */
async function ask(url: string, options: https.RequestOptions = {}, body?: string) {
  const request = (url.startsWith('https') ? https : http).request(url, { agent: false, ...options });
  const [response] = (await once(request.end(body), 'response')) as [http.IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function otherServer(page = '') {
  const server = http.createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(page));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

describe('on loopback', () => {
  let site: Site, node: Awaited<ReturnType<Site['serve']>>, link: URL, token: string;
  const signed = (route: string, headers = {}, method = 'GET', body?: string) =>
    ask(link.origin + route, { method, headers: { Authorization: `Bearer ${token}`, ...headers } }, body);
  beforeAll(async () => {
    site = await createSite();
    node = await site.serve();
    link = new URL((await site.json('status')).page);
    token = link.searchParams.get('token')!;
  });

  it.each(['/', '/main.js', '/?token=', '/?token=wrong', '/api/status', '/api/nowhere'])(
    '%s needs the token',
    async (route) => {
      expect(await ask(link.origin + route)).toMatchObject({
        status: 401,
        body: expect.stringContaining('shoulderdb status'),
      });
    },
  );

  it('turns the link into a cookie', async () => {
    const cookie = `shoulderdb-${link.port}=${token}`;
    expect(await ask(link.href)).toMatchObject({
      status: 303,
      headers: { location: '/', 'set-cookie': [`${cookie}; Path=/; HttpOnly; SameSite=Lax`] },
    });
    expect(await ask(link.origin, { headers: { cookie } })).toMatchObject({
      status: 200,
      body: expect.stringContaining('main.js'),
      headers: {
        'cache-control': 'no-store',
        'content-security-policy': expect.stringMatching(/^default-src 'self';/),
      },
    });
  });

  it('gives the token to the terminal and one private file only', async () => {
    const answer = await ask(`${link.origin}/api/status?token=${token}`);
    expect(answer).toMatchObject({ status: 200, body: expect.not.stringContaining(token) });
    expect(node.stderr()).toContain(link.href);
    const files = filesUnder(site.stateDir).map((file) => path.join(site.stateDir, file));
    const holders = files.filter((file) => readFileSync(file).includes(token));
    expect(holders.map((file) => statSync(file).mode & 0o777)).toEqual([0o600]);
  });

  it.each([
    [{ Host: 'elsewhere.example' }, 403],
    [{ Host: '127.0.0.1.elsewhere.example' }, 403],
    [{ Origin: 'http://127.0.0.1:1' }, 403],
    [{ Origin: 'null' }, 403],
    [{ 'Sec-Fetch-Site': 'same-site' }, 403],
    [{ Host: 'localhost:9000', Origin: 'http://localhost:9000' }, 200],
    [{ Host: '[::1]:9000' }, 200],
  ])('answers %j with %i', async (headers, status) => {
    expect((await signed('/api/status', headers)).status).toBe(status);
  });

  it('refuses in JSON', async () => {
    const error = expect.stringMatching(/^{"error":"/);
    expect(await signed('/api/nowhere')).toMatchObject({ status: 404, body: error });
    expect(await signed('/..%2fserver.js')).toMatchObject({ status: 404, body: error });
    expect(await signed('/api/status', { 'Content-Length': 8e6 }, 'POST', '{')).toMatchObject({
      status: 413,
      body: error,
    });
  });

  describeWith(['chromium'], 'in a browser', () => {
    it('opens from a link on another site', async () => {
      const port = await otherServer(`<a href="${link.href}">Open</a>`);
      const browser = await chromium.launch({
        executablePath: findProgram('chromium'),
        args: ['--disable-background-networking'],
      });
      onTestFinished(() => browser.close());
      const page = await browser.newPage();
      await page.goto(`http://localhost:${port}`);
      await page.getByText('Open').click();
      await page.getByLabel('Your name').waitFor();
      expect(page.url()).not.toContain(token);
    });
  });

  it('stops despite an unfinished request, and comes back with a new token', async () => {
    const socket = connect(Number(link.port), link.hostname).on('error', () => {});
    await new Promise((resolve) => socket.write('GET / HTTP/1.1\r\n', resolve));
    expect(await node.stop()).toBe(0);
    const again = await site.serve();
    expect((await signed('/api/status')).status).toBe(401);
    await again.stop('SIGKILL');
    expect((await site.json('status')).page).toBeNull();
  });
});

it('says which port is taken', async () => {
  const port = await otherServer();
  expect(await (await createSite({ web: { port } })).run('serve')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`${port}: address already in use.*web.port`),
  });
});

it.each([
  [{ host: '0.0.0.0' }, 'needs web.tls'],
  [{ proxy: 'http://lab.example' }, 'web.proxy must be an https'],
  [{ proxy: 'https://lab.example/ct' }, 'without a path'],
  [{ proxy: 'lab' }, 'web.proxy must be an https'],
  [{ tls: { cert: 'cert.pem' } }, 'web.tls.key'],
])('refuses web: %j', (web, message) => {
  expect(() => configFrom({ web }, '.', 'the test')).toThrow(message);
});

it('goes by the name of its proxy', async () => {
  const port = await freePort();
  const site = await createSite({ web: { port, proxy: 'https://lab.example/' } });
  await site.serve();
  const { origin, search } = new URL(await linkOf(site));
  expect(origin).toBe('https://lab.example');
  const { headers } = await ask(`http://127.0.0.1:${port}/${search}`, {
    headers: { Host: 'lab.example', Origin: origin },
  });
  expect(headers['set-cookie']?.[0]).toContain('; Secure');
});

describeWith(['openssl'], 'with TLS', () => {
  it('gives a link that fits the certificate', async () => {
    const site = await createSite({ web: { tls: { cert: 'cert.pem', key: 'key.pem' } } });
    expect(await site.run('serve')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('web.tls cannot be used'),
    });
    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=DNS:localhost';
    execFileSync('openssl', request.split(' '), { cwd: site.root, stdio: 'ignore' });
    await site.serve();
    const link = await linkOf(site);
    expect(link).toMatch(/^https:\/\/localhost:/);
    const { headers } = await ask(link, { ca: readFileSync(path.join(site.root, 'cert.pem')), family: 4 });
    expect(headers['set-cookie']?.[0]).toContain('; Secure');
  });
});
