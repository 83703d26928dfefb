// Times the NIfTI export of 600 slices beside dcm2niix, on the same filed folder and at the same gzip level.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { median } from '../src/common/statistics.js';
import { run, seconds, send, startNode, using } from './support/programs.js';
import { shoulderSlices, writeShoulder } from './support/series.js';

const ROUNDS = Number(process.argv[2] ?? 3);
const scratch = mkdtempSync(path.join(tmpdir(), 'shoulderdb-bench-'));

const find = (folder: string, ending: RegExp): string =>
  path.join(
    folder,
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).find((name) => ending.test(name))!,
  );

async function measure(write: (out: string) => Promise<unknown>): Promise<{ time: number; megabytes: number }> {
  const out = mkdtempSync(path.join(scratch, 'out-'));
  const time = await seconds(() => write(out));
  const megabytes = statSync(find(out, /\.nii(\.gz)?$/)).size / 1e6;
  rmSync(out, { recursive: true });
  return { time, megabytes };
}

try {
  const paths = writeShoulder(path.join(scratch, 'series'), await shoulderSlices());
  await using(startNode(scratch), async (node) => {
    await send(node, paths);
    await node.filed();
    const filed = path.dirname(find(node.folder, /CT-P1-.*\.dcm$/));
    console.log('| gzip | shoulderdb | dcm2niix | Ratio |\n| --- | --- | --- | --- |');
    for (const level of [6, 1, 0]) {
      // With -z y, dcm2niix compresses on every core if pigz is installed.
      const flags = level === 0 ? ['-z', 'n'] : ['-z', 'y', `-${level}`];
      const rounds = [];
      while (rounds.length < ROUNDS) {
        rounds.push([
          await measure((out) => node.command('export', 'P1', '--format', 'nifti', '--gzip', `${level}`, '--out', out)),
          await measure((out) => run('dcm2niix', [...flags, '-f', 'ct', '-o', out, filed])),
        ]);
      }
      const times = [rounds.map(([ours]) => ours.time), rounds.map(([, theirs]) => theirs.time)].map(median);
      const cells = rounds[0].map(({ megabytes }, n) => `${times[n].toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
      console.log(`| ${level} | ${cells.join(' | ')} | ${(times[0] / times[1]).toFixed(2)} |`);
    }
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
