import { MANIFEST } from '../../../src/common/package-files.js';

/** Outside dist/, so that no package ever holds the stand-in. */
export const BUILT = new URL('.test-build/', MANIFEST);
export const STAND_IN_THREAD = new URL('thread.js', BUILT);
export const PRELOAD = new URL('preload.js', BUILT);

export interface Observer {
  /** False runs the unmodified product, which holds a featureless series whatever its description says. */
  standIn?: boolean;
}

/** The flags that make Node run the program with the stand-in. */
export const STAND_IN_FLAGS = ['--import', PRELOAD.href];
