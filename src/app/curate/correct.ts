import path from 'node:path';
import { amendSeries, cleanedNote } from '../../curate/amend.js';
import { checkSeries } from '../../curate/check.js';
import { carryOut, planRemoval } from '../../curate/remove/remove.js';
import { undoFiling } from '../../curate/undo.js';
import { adoptNewcomers } from '../../pipeline/adopt/newcomers.js';
import { AUTOMATIC, writing, type Writing } from '../../pipeline/context.js';
import { refreshHolds } from '../../pipeline/review/refresh.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Choices } from '../../scase/types.js';
import { BlockedError, CaseTrouble, causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { requireNotStuck } from '../../store/tree/journal.js';
import { leftOfChanges } from '../../store/tree/rescue.js';
import { findFiled, findFiledSeries, type Filed } from '../browse/filed.js';
import { isUsageError, UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { checkedNote } from '../notes.js';

export interface Amended {
  case: string;
  label: string;
  folder: string;
  path: string;
  /** What the operator should look at next. */
  notices: string[];
}

export interface Removed {
  /** False without the operator's confirmation. */
  removed: boolean;
  path: string;
  files: number;
  /** Files that the node did not write. */
  foreign: string[];
  spooled: number;
  notices: string[];
}

const UNSCRUBBED =
  'The index may still hold deleted rows, since its disk is full or another program is reading it. The next change tries again.';

const workbookNotice = ({ store }: Node): string[] => [store.settings.get('bookkeeping') ?? []].flat();

/** People may have added or renamed it, or added another case of its patient, by hand. */
async function findIndexed(context: Writing, named: string): Promise<Filed> {
  await adoptNewcomers(context);
  const filed = findFiled(context.store, named);
  requireNotStuck(context.store, ({ id }) => id === filed.scase.id);
  await adoptNewcomers(context, [filed.scase.ipp]);
  const { folder } = (filed.row && context.store.cases.seriesWithId(filed.row.id)) ?? {};
  if (folder && folder !== filed.row?.folder)
    throw new UsageError(`${filed.row?.folder} was renamed by hand, and is ${folder} now. Give that name.`);
  return findFiled(context.store, named);
}

/** A change to a patient's cases can end their holds, or change what is proposed. */
const waitingFor = ({ store }: Node, ipp: string): StackRow[] =>
  store.stacks.all().filter((stack) => sameIpp(stack.ipp, ipp));

export async function amend(node: Node, named: string, choices: Choices, who: string): Promise<Amended> {
  if (Object.keys(choices).length === 0)
    throw new UsageError('Say what to change, such as --kernel smooth or --side L. See --help.');
  checkedNote(choices.note);
  const notices: string[] = [];
  const { scase, label, folder } = await writing(node, async (context) => {
    await findIndexed(context, named);
    const { scase: former, row } = findFiledSeries(node.store, named);
    const target = await amendSeries(context, row, choices, who).catch((error: unknown) => {
      if (isUsageError(error) || error instanceof BlockedError || error instanceof CaseTrouble) throw error;
      throw new Error(`The series was left as it is: ${causeOf(error)}.`, { cause: error });
    });
    notices.push(...cleanedNote(choices.note ?? '', former).notices);
    const others = node.store.cases.seriesOfCase(former.id).filter(({ id }) => id !== row.id);
    if (target.scase.id === former.id && target.scase.side !== former.side && others.length > 0) {
      notices.push(
        `The side of ${former.id} is now ${target.scase.side}. Its other series keep their labels: check ${others.map((other) => other.label).join(', ')}.`,
      );
    }
    if (!node.store.cases.get(former.id)) notices.push(`${former.id} was left empty, and is gone.`);
    await refreshHolds(context, waitingFor(node, former.ipp));
    return target;
  });
  return {
    case: scase.id,
    label,
    folder,
    path: path.join(node.config.dataDir, scase.path, folder),
    notices: [...notices, ...workbookNotice(node)],
  };
}

/** Confirms an unattended filing, or takes that back. */
export function check(
  node: Node,
  named: string,
  confirmed: boolean,
  who: string,
): Promise<{ folder: string; checkedBy: string | null }> {
  return writing(node, async (context) => {
    await findIndexed(context, named);
    const { row } = findFiledSeries(node.store, named);
    await checkSeries(context, row, confirmed, who);
    return { folder: row.folder, checkedBy: confirmed ? who : null };
  });
}

export async function remove(node: Node, named: string, confirmed: boolean, who: string): Promise<Removed> {
  const { store } = node;
  const removal = await writing(node, async (context) => {
    const { scase, row } = await findIndexed(context, named);
    const planned = await planRemoval(context, scase, row, confirmed);
    if (confirmed) await carryOut(context, planned, who);
    return planned;
  });
  const stale = confirmed ? [...removal.staying, ...waitingFor(node, removal.scase.ipp)] : [];
  if (stale.length > 0) {
    await writing(node, (context) => refreshHolds(context, stale)).catch((error: unknown) =>
      node.log.warn(`The series that stay could not be judged again: ${causeOf(error)}`),
    );
  }
  store.db.purge();
  const { scase, row, files, foreign, spooled } = removal;
  const others = row ? [] : store.cases.ofPatient(scase.ipp).filter(({ id }) => id !== scase.id);
  const rescued = (await leftOfChanges(store.dataDir)).map(
    (place) => `${place} in dataDir was not searched. Check it by hand.`,
  );
  const notices = [
    ...removal.left,
    ...rescued,
    ...(store.settings.get('unscrubbed') === null ? [] : [UNSCRUBBED]),
    ...others.map(({ id }) => `The patient also has ${id}, which stays.`),
    ...workbookNotice(node),
  ];
  return {
    removed: confirmed,
    path: path.join(store.dataDir, removal.path),
    files: files?.length ?? 0,
    foreign,
    spooled: spooled.length,
    notices,
  };
}

/** Takes a filing back, and holds the series again. */
export async function undo(
  node: Node,
  named: string,
  who: string,
): Promise<{ id: string; folders: string[]; notices: string[] }> {
  const { id, folders, emptied } = await writing(node, async (context) => {
    const { scase } = await findIndexed(context, named);
    const { row } = findFiledSeries(node.store, named);
    const undone = await undoFiling(context, row, who);
    if (row.decision?.decidedBy === AUTOMATIC || row.decision?.verdict)
      node.store.settings.set('undone', String(Number(node.store.settings.get('undone')) + 1));
    await refreshHolds(
      context,
      waitingFor(node, scase.ipp).filter(({ id }) => id !== undone.id),
    );
    return undone;
  });
  return {
    id: String(id),
    folders,
    notices: [...emptied.map((scase) => `${scase} was left empty, and is gone.`), ...workbookNotice(node)],
  };
}
