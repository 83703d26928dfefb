import type { InferredOptionTypes } from 'yargs';
import { UsageError } from '../../app/errors.js';
import type { Node } from '../../app/node.js';
import type { PullResult, Watch } from '../../app/pull/run.js';
import type { Worklist } from '../../app/pull/worklist/worklist.js';
import { configOf, given, PEER_OPTION, WISH_OPTIONS, wishOf, type Program } from '../options.js';
import { show, tell } from '../output.js';
import { stopSignal } from '../signals.js';

const OPTIONS = {
  list: {
    type: 'string',
    requiresArg: true,
    describe: 'A CSV, xlsx or text file of IPPs, with side, group, date and note',
  },
  sheet: { type: 'string', requiresArg: true, describe: "The list's sheet (the first visible one with IPPs)" },
  ...PEER_OPTION,
  ...WISH_OPTIONS,
  date: { type: 'string', requiresArg: true, describe: 'Only studies of this day, month or year, or FROM..TO' },
  study: { type: 'string', requiresArg: true, describe: 'Only the study with this UID' },
  description: { type: 'string', requiresArg: true, describe: 'Only studies with this text in their description' },
  all: { type: 'boolean', describe: 'Also scouts, what is not CT and what is filed already' },
  get: { type: 'boolean', describe: 'Use C-GET, which needs no open port' },
  now: { type: 'boolean', describe: "Do not wait for the peer's hours" },
  'dry-run': { type: 'boolean', describe: 'Show what would be pulled, with side, group, date and note' },
  resume: { type: 'boolean', describe: 'Carry on the last unfinished pull' },
  report: { type: 'string', requiresArg: true, describe: 'Write the closing table to this CSV file' },
} as const;

type Options = InferredOptionTypes<typeof OPTIONS> & { ipp?: string[] };

async function listOf({ list: file, sheet }: Options): Promise<Worklist | undefined> {
  if (file === undefined) return undefined;
  const { readWorklist } = await import('../../app/pull/worklist/worklist.js');
  const list = await readWorklist(file, sheet);
  if (list.ignored.length > 0) tell(`These columns are not used: ${list.ignored.join(', ')}.`);
  list.notices.forEach(tell);
  return list;
}

async function pull(node: Node, options: Options, list: Worklist | undefined, watch: Watch): Promise<PullResult> {
  const { operatorName } = await import('../../app/node.js');
  const { asksOf, createJob, jobToResume } = await import('../../app/pull/jobs.js');
  const { dryRun, runJob } = await import('../../app/pull/run.js');
  const { ipp: ipps = [], peer, get, all, now, date, description, study: studyUid } = options;
  const settings = { who: operatorName(), ...given({ peer, get, all, now }) };
  const isBareResume = options.resume && ipps.length === 0 && !list && !studyUid;
  if (isBareResume && (date ?? description ?? options.side ?? options.group ?? options['dry-run'])) {
    throw new UsageError(
      '--resume carries a pull on as it was asked for. Leave out --date, --description, --side, --group and --dry-run.',
    );
  }
  const asks = isBareResume
    ? null
    : await asksOf(node, { ipps, rows: list?.asks, wish: wishOf(options), date, studyUid, description, peer });
  if (asks && options['dry-run']) return dryRun(node, asks, settings, watch);
  const id = (options.resume ? jobToResume(node, asks, settings) : null) ?? (asks && createJob(node, asks, settings));
  return id === null ? { job: null, resumable: false, patients: [] } : runJob(node, id, watch);
}

export function pullCommand(program: Program): void {
  program.command(
    'pull [ipp..]',
    "Retrieve patients' CT from the PACS, and file it",
    (command) =>
      command
        .positional('ipp', { type: 'string', array: true, describe: 'Patient numbers, or a list file' })
        .options(OPTIONS)
        .example('$0 pull 918819 --side R', 'One patient, whose right shoulder is the one of interest')
        .example('$0 pull cohort.xlsx --dry-run', 'See how a list is understood'),
    async (typed) => {
      const { namedIn } = await import('../../app/pull/worklist/arguments.js');
      const options = { ...typed, ...namedIn(typed) };
      const signal = stopSignal();
      // A list that is refused need not wait for the node to load.
      const list = await listOf(options);
      const { withNode } = await import('../../app/node.js');
      const { openReport } = await import('../../app/pull/report.js');
      const { withBar } = await import('../progress.js');
      const { problemLines, pullLines } = await import('../pull-lines.js');
      const config = await configOf(options);
      const writeReport = options.report === undefined ? undefined : await openReport(options.report, options.list);
      let told = '';
      const result = await withBar('images', (bar) =>
        withNode(config, 'command', (node) =>
          pull(node, options, list, {
            signal,
            onProgress({ received, expected, patientsDone, patients, waiting }) {
              bar.update(received, expected, waiting || `${patientsDone}/${patients} patients`);
              if (waiting && waiting !== told && !process.stderr.isTTY) tell((told = waiting));
            },
          }),
        ),
      );
      show(options, result, pullLines);
      problemLines(result).forEach(tell);
      await writeReport?.(result.patients);
      if (result.patients.some(({ outcome }) => !['complete', 'already-filed', 'planned'].includes(outcome)))
        process.exitCode = 1;
    },
  );
}
