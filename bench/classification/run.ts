// Imports series that are made of the real scans, and counts those that are filed right, held and filed wrongly.
import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { groupBy } from '../../src/common/lists.js';
import { createPipelineWorker } from '../../src/pipeline/worker.js';
import { importTrial, type Result } from './import-trial.js';
import { HELD_OUT, SOURCES, type Source } from './patients.js';
import type { Trial } from './trial.js';
import { trialsOf } from './trials.js';

/** Of the series that are due. */
const GOAL = 0.95;
const { values: flags } = parseArgs({
  options: { only: { type: 'string', default: '' }, seed: { type: 'string', default: '1' } },
});

type Mark = Result & Pick<Trial, 'patient' | 'family' | 'header' | 'isDue'> & { name: string };

async function marksOf(source: Source): Promise<Mark[]> {
  const worker = createPipelineWorker();
  const marks: Mark[] = [];
  for (const [number, trial] of (await trialsOf(source, Number(flags.seed))).entries()) {
    const { patient, family, header, isDue } = trial;
    const name = `${source.folder} #${number} ${family}, ${header} header`;
    if (new RegExp(flags.only).test(name))
      marks.push({ name, patient, family, header, isDue, ...(await importTrial(trial, worker)) });
  }
  await worker.close();
  return marks;
}

const counted = (marks: Mark[], outcome: Mark['outcome']): number =>
  marks.filter((mark) => mark.outcome === outcome).length;

function printTable(title: string, groups: Map<string, Mark[]>): void {
  console.log(
    `\n| ${title} | Series | Filed right | Held | Filed wrongly | Due | Due and filed right |\n${'| --- '.repeat(7)}|`,
  );
  for (const [name, marks] of [...groups].sort(([a], [b]) => a.localeCompare(b))) {
    const due = marks.filter(({ isDue }) => isDue);
    const share = due.length > 0 ? `${((100 * counted(due, 'right')) / due.length).toFixed(1)}%` : '';
    const cells = [
      name,
      marks.length,
      counted(marks, 'right'),
      counted(marks, 'held'),
      counted(marks, 'wrong'),
      due.length,
      share,
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

async function run(): Promise<void> {
  const queue = [...SOURCES];
  const marks: Mark[] = [];
  const lane = async (): Promise<void> => {
    const child = fork(import.meta.filename, process.argv.slice(2));
    child.on('exit', (code) => code && process.exit(code));
    for (let source = queue.shift(); source; source = queue.shift()) {
      child.send(source);
      const own = await new Promise<Mark[]>((resolve) => child.once('message', resolve));
      for (const { name, outcome, isDue, said } of own) {
        if (outcome === 'wrong' || (outcome === 'held' && isDue)) console.error(`${outcome}: ${name}: ${said}`);
      }
      marks.push(...own);
    }
    child.disconnect();
  };
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, lane));

  printTable(
    'Kind',
    groupBy(marks, ({ family }) => family),
  );
  printTable(
    'Patient',
    groupBy(marks, ({ patient }) => (patient === HELD_OUT ? `${patient}, held out` : patient)),
  );
  printTable('Header', groupBy(marks, ({ header }): string => header).set('total', marks as [Mark]));
  const due = marks.filter(({ isDue }) => isDue);
  process.exitCode = counted(marks, 'wrong') === 0 && counted(due, 'right') >= GOAL * due.length ? 0 : 1;
}

if (process.send) process.on('message', async (source: Source) => process.send!(await marksOf(source)));
else await run();
