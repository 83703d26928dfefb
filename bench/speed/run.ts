// Runs the named scenarios, or all, and prints the median of each figure. TMPDIR chooses the disk.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { median } from '../../src/common/statistics.js';
import { shoulderSlices, writeShoulder } from '../support/series.js';
import { SCENARIOS } from './scenarios.js';

const { values: flags, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(SCENARIOS);
if (!names.every((name) => name in SCENARIOS))
  throw new Error(`The scenarios are ${Object.keys(SCENARIOS).join(', ')}.`);

const scratch = mkdtempSync(path.join(tmpdir(), 'shoulderdb-bench-'));
try {
  const slices = await shoulderSlices();
  const paths = writeShoulder(path.join(scratch, 'series'), slices);
  console.log('| Scenario | Figure | Median |\n| --- | --- | --- |');
  for (const name of names) {
    const round = await SCENARIOS[name]({ scratch, slices, paths });
    const rounds = [];
    while (rounds.length < Number(flags.rounds)) rounds.push(await round());
    for (const figure of Object.keys(rounds[0])) {
      console.log(
        `| ${name} | ${figure} | ${Number(median(rounds.map((figures) => figures[figure])).toPrecision(3))} |`,
      );
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
