import { ownerOf } from '../../store/spool/entry.js';
import { PARTIAL } from '../../store/spool/incoming.js';
import type { Store } from '../../store/store.js';
import { namesIn } from '../../store/tree/survey.js';
import { fault, type Fault } from './fault.js';

const GONE = 'This image was received and not yet filed, and is gone. Have its series sent again.';
const UNLISTED = 'The index does not know it. `shoulderdb serve` takes up the images that a crash left.';

/** Images go on arriving meanwhile: each is on disk before it is listed, and its receiver is alive in between. */
export async function checkSpool({ instances, spool, processes }: Store): Promise<Fault[]> {
  const listed = instances.files();
  const onDisk = new Set(await namesIn(spool.folder));
  const toDelete = new Set(instances.filesToDelete());
  const orphans = [...onDisk].filter(
    (file) => !listed.has(file) && !file.endsWith(PARTIAL) && !processes.isAlive(ownerOf(file)),
  );
  const listedSince = instances.files();
  return [
    ...[...listed]
      .filter((file) => !onDisk.has(file) && !toDelete.has(file))
      .map((file) => fault('missing', `spool/${file}`, GONE)),
    ...orphans.filter((file) => !listedSince.has(file)).map((file) => fault('stray', `spool/${file}`, UNLISTED)),
  ];
}
