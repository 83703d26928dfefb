import type { Store } from './store.js';

/** After a removal, clears the index of what nothing needs any more, down to its bytes. The caller is the writer. */
export function scrubIndex({ db, settings, studies, losses, processes }: Store): void {
  if (settings.get('unscrubbed') === null) return;
  try {
    for (const { studyUid, owner } of studies.claims()) if (!processes.isAlive(owner)) studies.release(studyUid, owner);
    studies.forgetFinished();
    losses.forgetUnplaced();
    if (settings.get('unscrubbed') !== 'rebuilt') db.rebuild();
    // A reader may keep the log from being emptied, and only that is then tried again.
    settings.set('unscrubbed', 'rebuilt');
    if (db.purge()) settings.set('unscrubbed', null);
  } catch {
    // A full disk must not stop filing. The setting stays, so the next writer tries again.
  }
}
