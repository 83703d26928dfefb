// A pull remembers how each series ended, since neither a list nor a count shows later that the filed images are all.
import { remapUid } from '../../dicom/remap-uid.js';
import type { Part } from '../../scu/fetch-study.js';
import type { Tally } from '../../scu/tally.js';
import type { Retrieval } from '../../store/index/retrievals.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';

export async function lastPullOf(store: Store, { series }: Part): Promise<Retrieval | undefined> {
  const key = await readKey(store.stateDir);
  return key ? store.retrievals.last(remapUid(key, series.uid)) : undefined;
}

function endingOf(tally: Tally): Retrieval['ending'] {
  if (tally.isWarnedOf) return 'warned';
  if (tally.isWhole || (tally.isVouchedFor && !tally.isInDoubt && !tally.isBeliedByList(tally.stored.images)))
    return 'clean';
  return tally.isUnverifiable ? 'hung-up' : 'short';
}

export async function rememberPull(store: Store, parts: Part[]): Promise<void> {
  const key = await readKey(store.stateDir);
  if (!key) return;
  for (const { series, tally } of parts.filter((part) => part.tally.stored.images > 0)) {
    const { expected, stored } = tally;
    store.retrievals.save(remapUid(key, series.uid), {
      expected: Math.max(expected, stored.images),
      received: stored.images,
      ending: endingOf(tally),
    });
  }
}
