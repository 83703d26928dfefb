import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { describe } from 'vitest';
import { describeWith, SHARED } from '../support/needs.js';
import { createSite } from '../support/site.js';

const RELEASED = path.join(SHARED, 'released');

/** Runs a suite for each released commit, given its folder. Without any, it skips or fails as `describeWith` does. */
export function describeEachRelease(title: string, suite: (folder: string) => void) {
  describeWith(['real CT', 'tar', 'xz'], title, () => {
    const commits = readdirSync(RELEASED, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? entry.name : [],
    );
    if (commits.length === 0) throw new Error(`${RELEASED} holds no release.`);
    describe.each(commits)('%s', (commit) => suite(path.join(RELEASED, commit)));
  });
}

/** The site that a release wrote, unpacked, and not yet opened. */
export async function releasedSite(folder: string, overrides: object = {}) {
  const site = await createSite({ intake: { keepDays: 36_500 }, ...overrides }, { standIn: false });
  execFileSync('tar', ['-xJf', path.join(folder, 'site.tar.xz'), '-C', site.root, '--no-same-owner']);
  return site;
}
