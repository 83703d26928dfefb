import { adoptTree, type Adoption, type Scope } from '../../pipeline/adopt/adopt.js';
import { loggable } from '../../pipeline/anonymise/clean-text.js';
import { writing, type Pipeline } from '../../pipeline/context.js';
import { relistSpool } from '../../pipeline/review/refresh.js';
import { listCaseFolders } from '../../store/tree/listing.js';
import { readMarker } from '../../store/tree/marker.js';
import { nextCaseNumber } from '../../store/tree/survey.js';

export interface AdoptReport extends Adoption {
  /** In the index now. */
  cases: number;
  series: number;
  /** The IDs that new cases will take. */
  next: { P: string; N: string };
}

/** Indexes the tree as it stands, and the spool. */
export async function adopt(node: Pipeline, who: string, progress?: Scope['progress']): Promise<AdoptReport> {
  const { store } = node;
  // A mistyped path or an unmounted share must not be marked as the tree.
  if (!(await readMarker(store.dataDir)) && (await listCaseFolders(store.dataDir)).length === 0) {
    throw new Error(`${store.dataDir} has no case under P or N. Mount the share, or correct dataDir.`);
  }
  return writing(node, async (context) => {
    const { added, oddities } = await adoptTree(context, { who, progress });
    await relistSpool(context);
    await store.audit.keyOldEntries(loggable);
    const next = { P: `P${await nextCaseNumber(store, 'P')}`, N: `N${await nextCaseNumber(store, 'N')}` };
    return { cases: store.cases.count(), series: store.cases.allSeries().length, next, added, oddities };
  });
}
