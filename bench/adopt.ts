// How long `shoulderdb adopt` takes on a generated tree, and the check that precedes each filing.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { loadConfig } from '../src/app/config/load.js';
import { withNode } from '../src/app/node.js';
import { adoptNewcomers } from '../src/pipeline/adopt/newcomers.js';
import { writing } from '../src/pipeline/context.js';
import { writeOldTree } from '../test/support/old-tree.js';
import { PROGRAM_PATH } from '../test/support/program.js';
import { steps } from '../test/support/series.js';

const [count = 600, slices = 10] = process.argv.slice(2).map(Number);
const root = mkdtempSync(path.join(tmpdir(), 'shoulderdb-bench-'));
const config = path.join(root, 'shoulderdb.yaml');
const series = ['1', '2', 'p1'].map((label) => ({ label, z: steps(slices) }));

async function time(what: string, work: () => unknown): Promise<void> {
  const start = performance.now();
  await work();
  console.log(`${what}: ${((performance.now() - start) / 1000).toFixed(2)} s`);
}

try {
  writeFileSync(config, 'dataDir: data\nstateDir: state\n');
  const cases = Array.from({ length: count }, (_, n) => ({ id: `P${n + 1}`, ipp: String(800_000 + n), series }));
  writeOldTree(path.join(root, 'data'), cases);
  const main = PROGRAM_PATH;
  await time('adopt', () => execFileSync(process.execPath, [main, 'adopt', '--config', config], { stdio: 'inherit' }));
  await withNode(await loadConfig(config), 'command', async (node) => {
    const check = (): Promise<unknown> => writing(node, (context) => adoptNewcomers(context, ['800001']));
    await time('first check before filing', check);
    await time('later check', check);
  });
} finally {
  rmSync(root, { recursive: true });
}
