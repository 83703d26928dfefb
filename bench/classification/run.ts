// Classifies the real scans and their variants with no header, and prints how often each finding is right and sure.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fork } from 'node:child_process';
import { parseArgs } from 'node:util';
import { reduce } from '../../src/imaging/volume/reduce.js';
import { observeImage } from '../../src/pipeline/classify/image/observe.js';
import { loadScan, realCt } from '../support/real-ct.js';
import { TOPICS, variantsOf, type Truth } from './variants.js';

const GOALS = { right: 0.95, sure: 0.8 };
const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    seed: { type: 'string', default: '2' },
    verbose: { type: 'boolean' },
  },
});

interface Mark {
  variant: string;
  family: string;
  topic: string;
  right: boolean;
  sure: boolean;
  said: string;
}

async function marksOf(name: string, truth: Truth): Promise<Mark[]> {
  const marks: Mark[] = [];
  let number = 0;
  for (const { family, scan, truth: known, plan } of variantsOf(
    name,
    await loadScan(name),
    truth,
    Number(flags.seed),
  )) {
    const variant = `${name} #${number++} ${family}`;
    if (!new RegExp(flags.only).test(variant)) continue;
    const observations = await observeImage(scan, await reduce(scan));
    const grid = plan
      ? ` [${plan.pixelMm.toFixed(2)} x ${plan.stepMm} mm, noise ${Math.round(plan.noiseHu)}, padding ${plan.padding}]`
      : '';
    for (const topic of TOPICS) {
      const { value, strong, evidence } = observations[topic];
      const right = known[topic].includes(value) && !(known.held && topic === 'prosthesis' && strong);
      marks.push({ variant, family, topic, right, sure: strong, said: `${value}${grid} ${evidence.join(' ')}` });
    }
  }
  return marks;
}

function row(title: string, marks: Mark[]): string {
  const share = (test: (mark: Mark) => boolean): string =>
    `${((100 * marks.filter(test).length) / marks.length).toFixed(1)}%`;
  const scans = new Set(marks.map(({ variant }) => variant)).size;
  const cells = [
    title,
    scans,
    share(({ right }) => right),
    share(({ sure }) => sure),
    marks.filter(({ right, sure }) => sure && !right).length,
  ];
  return `| ${cells.join(' | ')} |`;
}

async function evaluate(): Promise<void> {
  const labels = JSON.parse(readFileSync(realCt('labels.json'), 'utf8'));
  const queue = Object.keys(labels).filter((name) => labels[name].anatomy);
  const marks: Mark[] = [];
  const lane = async (): Promise<void> => {
    const child = fork(import.meta.filename, process.argv.slice(2));
    for (let name = queue.shift(); name; name = queue.shift()) {
      child.send([name, Object.fromEntries(TOPICS.map((topic) => [topic, [labels[name][topic]].flat()]))]);
      marks.push(...(await new Promise<Mark[]>((resolve) => child.once('message', resolve))));
    }
    child.disconnect();
  };
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, lane));

  for (const { variant, topic, right, sure, said } of marks) {
    if (right ? !sure && flags.verbose : sure || flags.verbose)
      console.error(`${right ? 'unsure' : sure ? 'SURE AND WRONG' : 'wrong'}: ${variant}, ${topic}: ${said}`);
  }
  for (const key of ['topic', 'family'] as const) {
    console.log(
      `\n| ${key === 'topic' ? 'Finding' : 'Scans'} | Count | Right | Sure | Sure and wrong |\n${'| --- '.repeat(5)}|`,
    );
    for (const title of new Set(marks.map((mark) => mark[key])))
      console.log(
        row(
          title,
          marks.filter((mark) => mark[key] === title),
        ),
      );
  }
  console.log(row('all', marks));
  const isMet = (['right', 'sure'] as const).every(
    (goal) => marks.filter((mark) => mark[goal]).length >= GOALS[goal] * marks.length,
  );
  process.exitCode = isMet && !marks.some(({ right, sure }) => sure && !right) ? 0 : 1;
}

if (process.send)
  process.on('message', async ([name, truth]: [string, Truth]) => process.send!(await marksOf(name, truth)));
else await evaluate();
