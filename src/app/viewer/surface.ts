import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { pathsOf, type ImageSource } from './source.js';
import type { SurfaceTasks } from './surface-thread.js';

/** The built thread, whether this module runs from src/ or from dist/. */
const THREAD = new URL('../../../dist/app/viewer/surface-thread.js', import.meta.url);

let turn = Promise.resolve();
const ignore = (): void => undefined;

/** The packed bone surface. A request that is given up while it waits its turn costs nothing. */
export function surfaceOf(node: Node, source: ImageSource, signal: AbortSignal): Promise<Uint8Array<ArrayBuffer>> {
  const surface = turn.then(async () => {
    if (signal.aborted) return new Uint8Array();
    const packed = await node.workerFor<SurfaceTasks>(THREAD).run('surface', await pathsOf(node, source));
    if (!packed) throw new UsageError('These images do not form a volume, so there is no 3D view. Look at the slices.');
    return packed;
  });
  turn = surface.then(ignore, ignore);
  return surface;
}
