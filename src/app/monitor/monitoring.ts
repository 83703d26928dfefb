import { totalsOf } from '../../store/index/totals.js';
import type { Store } from '../../store/store.js';
import { causeOf } from '../errors.js';
import { status } from './status.js';

/** Why the node is not doing its work; empty if it is. In the log's words, so with no patient's data. */
export async function ailments(store: Store): Promise<string[]> {
  try {
    const { problem } = await status(store);
    return [
      ...(store.processes.isTaken('listener') ? [] : ['The DICOM port is not open. See the log.']),
      ...(problem ? [problem] : []),
    ];
  } catch (error) {
    return [`The state cannot be read: ${causeOf(error)}. Check the disk under stateDir.`];
  }
}

/** A metric without a value is left out. */
type Metric = [name: string, help: string, value: number | boolean | null];

/** Prometheus text format 0.0.4. Only numbers vary, so nothing of a patient can get in. */
export async function metrics(store: Store): Promise<string> {
  const now = await status(store);
  const { series, slices, spooledEver, heldSince } = totalsOf(store.db);
  const heldFor = (Date.now() - (heldSince ?? Date.now())) / 1000;
  const { user, system } = process.cpuUsage();
  const all: Metric[] = [
    ['shoulderdb_listening', '1 if the DICOM port is open.', store.processes.isTaken('listener')],
    ['shoulderdb_blocked', '1 if filing waits, or images are refused for lack of disk.', now.problem !== null],
    ['shoulderdb_case_troubles', 'Case folders for which series wait.', now.caseTroubles.length],
    ['shoulderdb_workbook_waits', '1 if the workbook is behind the tree.', now.workbook !== null],
    ['shoulderdb_arriving_associations', 'Associations that are bringing images.', now.arriving],
    ['shoulderdb_spooled_images_total', 'Objects and split frames that have entered the spool.', spooledEver],
    ['shoulderdb_pending_images', 'Acknowledged images not yet filed, held or set aside.', now.pending],
    ['shoulderdb_held_series', 'Series that wait for a person.', now.held],
    ['shoulderdb_oldest_held_seconds', 'How long the oldest held series has waited.', heldFor],
    ['shoulderdb_set_aside_series', 'Series that are set aside.', now.setAside],
    ['shoulderdb_cases', 'Cases in the index.', now.cases],
    ['shoulderdb_filed_series', 'CT folders in the index.', series],
    ['shoulderdb_filed_images', 'Slices in those folders.', slices],
    ['shoulderdb_unfinished_pulls', 'Pulls that are queued, running or resumable.', now.pulls.length],
    ['shoulderdb_state_free_bytes', 'Free disk under stateDir.', now.freeBytes.stateDir],
    ['shoulderdb_data_free_bytes', 'Free disk under dataDir.', now.freeBytes.dataDir],
    ['process_resident_memory_bytes', 'Resident memory, workers included.', process.memoryUsage.rss()],
    ['process_cpu_seconds_total', 'User and system time.', (user + system) / 1e6],
    ['process_start_time_seconds', 'When the node started, since 1970.', performance.timeOrigin / 1000],
  ];
  return all
    .filter(([, , value]) => value !== null)
    .map(([name, help, value]) => {
      const type = name.endsWith('_total') ? 'counter' : 'gauge';
      return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${name} ${Number(value)}\n`;
    })
    .join('');
}
