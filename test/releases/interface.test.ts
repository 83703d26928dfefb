// The first promise: every flag and JSON field that a release offered is still offered.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { createSite } from '../support/site.js';
import { apiOf } from '../web/browser.js';
import { describeEachRelease, releasedSite } from './rig.js';

/** The dotted name of every field. The entries of a list share their names. */
function fieldsOf(value: unknown, prefix = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((entry) => fieldsOf(entry, prefix));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [prefix + key, ...fieldsOf(inner, `${prefix}${key}.`)]);
}

const lacking = (asked: string, promised: string[], offered: string[]) =>
  promised.filter((name) => !offered.includes(name)).map((name) => `${asked}: ${name}`);

describeEachRelease('the interface of release', (folder) => {
  const {
    flags,
    answers,
  }: Record<string, Record<string, string[]>> = JSON.parse(readFileSync(path.join(folder, 'interface.json'), 'utf8'));

  it('keeps every flag', async () => {
    const site = await createSite({}, { standIn: false });
    const gone: string[] = [];
    for (const [command, promised] of Object.entries(flags)) {
      const { stdout } = await site.run(...command.split(' '), '--help');
      // An unknown command would print the program's own help, and an example may name a flag that is gone.
      expect(stdout).toMatch(new RegExp(`^shoulderdb ${command}\\b`));
      gone.push(...lacking(command, promised, stdout.match(/(?<=^ +(?:-\w, )?)--[\w-]+/gm) ?? []));
    }
    expect(gone).toEqual([]);
  });

  it('keeps every listed JSON field', async () => {
    const site = await releasedSite(folder);
    await site.serve();
    await site.settled();
    const api = await apiOf(site);
    const gone: string[] = [];
    for (const [asked, promised] of Object.entries(answers)) {
      const route = /^GET \/api(.*)/.exec(asked)?.[1];
      const response = route ? await api(route) : undefined;
      if (response) expect(response.status, asked).toBe(200);
      gone.push(...lacking(asked, promised, fieldsOf(await (response?.json() ?? site.json(...asked.split(' '))))));
    }
    expect(gone).toEqual([]);
  });
});
