// Slices and volumes each have a thread, so that a slice waits neither for filing nor for a volume.
import { THREADS } from '../../common/package-files.js';
import { NotFoundError, UsageError } from '../errors.js';
import type { Node } from '../node.js';
import type { Ordered, SliceTasks } from './slices-thread.js';
import { pathsOf, type ImageSource } from './source.js';
import type { Attributes, Grid, Images } from './types.js';
import type { VolumeTasks } from './volume-thread.js';

const KEPT_ORDERS = 16;
/** Of the sources that were opened last, since ordering one reads all its headers. */
const orders = new Map<string, Ordered>();

const keyOf = (node: Node, { kind, id }: ImageSource): string => JSON.stringify([node.config.stateDir, kind, id]);

async function order(node: Node, source: ImageSource, signal?: AbortSignal): Promise<Ordered> {
  const ordered = await node.workerFor<SliceTasks>(THREADS.slices).run('order', await pathsOf(node, source), signal);
  orders.delete(keyOf(node, source));
  orders.set(keyOf(node, source), ordered);
  if (orders.size > KEPT_ORDERS) orders.delete(orders.keys().next().value!);
  return ordered;
}

/** A source, and optionally the version of it that the caller has seen. */
export type Seen = ImageSource & { version?: string };

async function withOrder<T>(node: Node, source: Seen, read: (ordered: Ordered) => Promise<T>): Promise<T> {
  const kept = orders.get(keyOf(node, source));
  const ordered = kept && kept.images.version === source.version ? kept : await order(node, source);
  if (source.version && source.version !== ordered.images.version) {
    throw new NotFoundError('The series has changed since it was opened. Open it again.');
  }
  return read(ordered).catch(async (error: unknown) => {
    // If it was filed or discarded meanwhile, that is the cause to name.
    await pathsOf(node, source);
    throw error;
  });
}

export async function imagesOf(node: Node, source: ImageSource, signal?: AbortSignal): Promise<Images> {
  return (await order(node, source, signal)).images;
}

function pathAt({ paths }: Ordered, index: number): string {
  const path = paths[index];
  if (!path) throw new NotFoundError(`There is no such image. The series has ${paths.length}, numbered from 0.`);
  return path;
}

/** One image's rescaled values, row by row. */
export function pixelsOf(node: Node, source: Seen, index: number): Promise<Int16Array> {
  return withOrder(node, source, async (ordered) =>
    node.workerFor<SliceTasks>(THREADS.slices).run('pixels', pathAt(ordered, index)),
  );
}

/** One image's header: the original's while it waits, and the de-identified one once it is filed. */
export function attributesOf(node: Node, source: Seen, index: number): Promise<Attributes> {
  return withOrder(node, source, async (ordered) => ({
    index,
    ...(await node.workerFor<SliceTasks>(THREADS.slices).run('attributes', pathAt(ordered, index))),
  }));
}

export function volumeOf(node: Node, source: Seen, signal?: AbortSignal): Promise<Grid & { values: Int16Array }> {
  return withOrder(node, source, async (ordered) => {
    if (!ordered.images.isVolume) throw new UsageError('These images form no volume. View them one by one.');
    return node.workerFor<VolumeTasks>(THREADS.volume).run('volume', ordered, signal);
  });
}
