import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { findProgram } from '../support/needs.js';
import { until, type Site } from '../support/site.js';

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** The link that `status` gives, once `serve` has the page up. */
export async function linkOf(site: Site) {
  let link = '';
  await until(
    async () => !!(link = (await site.json('status')).page),
    () => 'the page',
  );
  return link;
}

function launch() {
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-quic',
    '--enable-unsafe-swiftshader',
  ];
  return (browser ??= chromium.launch({ executablePath: findProgram('chromium'), args }));
}

/** An empty page, for its canvas. */
export async function blankPage(): Promise<Page> {
  const page = await (await launch()).newPage();
  onTestFinished(() => page.close());
  return page;
}

/** A link in Chromium. The test fails on any script error or breach of the content policy. */
export async function openLink(link: string): Promise<Page> {
  const context = await (await launch()).newContext({ viewport: { width: 1440, height: 900 } });
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(link);
  return page;
}

/** The page under the node's own token, with the operator named. */
export async function openPage(site: Site, name = 'Tester'): Promise<Page> {
  const page = await openLink(await linkOf(site));
  await page.getByLabel('Your name').fill(name);
  await page.keyboard.press('Enter');
  return page;
}

/** Calls the JSON API as a script would. With a body, it posts. */
export async function apiOf(site: Site) {
  const link = new URL(await linkOf(site));
  const headers = { Authorization: `Bearer ${link.searchParams.get('token')}`, 'X-Operator': 'Tester' };
  return (route: string, body?: unknown) =>
    fetch(
      `${link.origin}/api${route}`,
      body === undefined
        ? { headers }
        : { method: 'POST', headers: { ...headers, 'Content-Type': 'application/json' }, body: JSON.stringify(body) },
    );
}
