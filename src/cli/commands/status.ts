import path from 'node:path';
import type { OwnerStatus } from '../../app/monitor/status.js';
import { configOf, type Program } from '../options.js';
import { show, table } from '../output.js';

const gigabytes = (bytes: number | null): string => (bytes === null ? 'no folder' : `${(bytes / 1e9).toFixed(1)} GB`);

interface SiteStatus extends OwnerStatus {
  /** The configuration file, or null where the defaults hold. */
  config: string | null;
  dataDir: string;
  stateDir: string;
}

function statusLines({
  config,
  dataDir,
  stateDir,
  serving,
  arriving,
  pending,
  held,
  setAside,
  cases,
  freeBytes,
  problem,
  caseTroubles,
  pulls,
  workbook,
  page,
}: SiteStatus): string[] {
  return table([
    ['Configuration', config ?? 'none, so the defaults hold'],
    ['Tree (dataDir)', dataDir],
    ['State (stateDir)', stateDir],
    ['Node', serving ? 'serving' : 'not running'],
    ...(page ? [['Page', page]] : []),
    ['Arriving', `${arriving} association(s)`],
    ['Pending', `${pending} image(s)${pending > 0 && !serving ? '; `shoulderdb serve` will file them' : ''}`],
    ['Held', `${held} series${held > 0 ? '; see `shoulderdb review list`' : ''}`],
    ['Set aside', `${setAside} series`],
    ...pulls.map(({ job, state, settled, patients }) => [
      `Pull ${job}`,
      `${state}, ${settled} of ${patients} patient(s) done`,
    ]),
    ['Cases', cases],
    ['Free disk', `stateDir ${gigabytes(freeBytes.stateDir)}, dataDir ${gigabytes(freeBytes.dataDir)}`],
    ...(problem ? [['Problem', problem]] : []),
    ...caseTroubles.map((trouble) => ['Case waits', trouble]),
    ...(workbook ? [['Workbook waits', workbook]] : []),
  ]);
}

export function statusCommand(program: Program): void {
  program.command(
    'status',
    'What is arriving, waiting and failing; free disk; the page link',
    (command) => command.example('$0 status --json', ''),
    async (options) => {
      const { ownerStatus } = await import('../../app/monitor/status.js');
      const { withStore } = await import('../../app/with-store.js');
      const { configFileOf } = await import('../../app/config/load.js');
      const [config, file] = [await configOf(options), configFileOf(options.config)];
      const site = { config: file ? path.resolve(file) : null, dataDir: config.dataDir, stateDir: config.stateDir };
      show(options, { ...(await withStore(config, ownerStatus)), ...site }, statusLines);
    },
  );
}
