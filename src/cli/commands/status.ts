import type { OwnerStatus } from '../../app/monitor/status.js';
import { configOf, type Program } from '../options.js';
import { show, table } from '../output.js';

const gigabytes = (bytes: number | null): string => (bytes === null ? 'no folder' : `${(bytes / 1e9).toFixed(1)} GB`);

function statusLines({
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
}: OwnerStatus): string[] {
  return table([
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
      show(options, await withStore(await configOf(options), ownerStatus), statusLines);
    },
  );
}
