// How long a fresh worker takes to classify 600 slices, and the memory that it adds, beside reading the same files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { median } from '../../src/common/statistics.js';
import { createPipelineWorker } from '../../src/pipeline/worker.js';
import { shoulderSlices, writeShoulder } from '../support/series.js';

const ROUNDS = 3;

async function measure(folder: string): Promise<void> {
  const sources = readdirSync(folder).map((name) => ({ path: path.join(folder, name) }));
  let start = performance.now();
  for (const source of sources) readFileSync(source.path);
  const readMs = performance.now() - start;

  const worker = createPipelineWorker();
  await worker.run('survey', { key: new Uint8Array(32), spooled: [], filed: [], minSlices: 1 });
  const before = process.memoryUsage.rss();
  let peak = before;
  const watch = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 5);
  start = performance.now();
  const { findings } = await worker.run('classify', { sources, kernels: {} });
  const ms = performance.now() - start;
  clearInterval(watch);
  await worker.close();
  if (findings.shoulders.value !== 'left' || !findings.shoulders.sure) throw new Error('The shoulder was not found.');
  console.log(JSON.stringify([ms, readMs, (peak - before) / 1e6]));
}

if (process.argv[2]) await measure(process.argv[2]);
else {
  const folder = mkdtempSync(path.join(tmpdir(), 'shoulderdb-bench-'));
  writeShoulder(folder, await shoulderSlices());
  const once = (): number[] =>
    JSON.parse(execFileSync(process.execPath, [...process.execArgv, import.meta.filename, folder]).toString());
  const rounds = Array.from({ length: ROUNDS }, once);
  const [ms, readMs, megabytes] = [0, 1, 2].map((n) => median(rounds.map((round) => round[n])));
  console.log(
    `Classified in ${ms.toFixed(0)} ms, ${(ms / readMs).toFixed(1)} times the reading, with ${megabytes.toFixed(0)} MB more.`,
  );
  rmSync(folder, { recursive: true });
}
