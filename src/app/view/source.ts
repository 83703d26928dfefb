import path from 'node:path';
import { sliceFilesOf } from '../../store/tree/listing.js';
import { NotFoundError } from '../errors.js';
import type { Node } from '../node.js';

/** A held or set-aside stack by its ID, or a filed series by the name of its CT folder. */
export type ImageSource = { kind: 'review' | 'series'; id: string };

/** The files of a source, in any order. */
export async function pathsOf({ store, config }: Node, { kind, id }: ImageSource): Promise<string[]> {
  if (kind === 'review') {
    const instances = /^\d{1,15}$/.test(id)
      ? [
          ...store.instances.ofStack(Number(id)),
          ...store.instances.withIds(store.stacks.get(Number(id))?.borrowed ?? []),
        ]
      : [];
    if (instances.length === 0) throw new NotFoundError(`Series ${id} is not waiting for review. See the inbox.`);
    return instances.map(({ file }) => store.spool.pathOf(file));
  }
  const row = store.cases.seriesNamed(id);
  if (!row) throw new NotFoundError(`No filed series is named ${id}. Look it up under Cases.`);
  const paths = await sliceFilesOf(path.join(config.dataDir, store.cases.of(row).path, row.folder));
  if (paths.length === 0) throw new NotFoundError(`${id} has no images in the tree. Run \`shoulderdb verify\`.`);
  return paths;
}
