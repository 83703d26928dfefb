import { THREADS } from '../../common/package-files.js';
import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { pathsOf, type ImageSource } from './source.js';
import type { SurfaceTasks } from './surface-thread.js';

/** The bone surface, packed for the page. */
export async function surfaceOf(
  node: Node,
  source: ImageSource,
  signal: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const packed = await node
    .workerFor<SurfaceTasks>(THREADS.surface)
    .run('surface', await pathsOf(node, source), signal);
  if (!packed) throw new UsageError('These images form no volume, so there is no 3D view. View them one by one.');
  return packed;
}
