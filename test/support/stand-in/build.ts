import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { BUILT } from './paths.js';

const CALLER = path.resolve('src/pipeline/classify/classify-task.ts');
const STAND_IN = 'test/support/stand-in/classifier.ts';

const swapClassifier: Plugin = {
  name: 'stand-in',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/classifier\.js$/ }, ({ importer }) =>
      importer === CALLER ? { path: path.resolve(STAND_IN) } : undefined,
    );
  },
};

/** Bundles the product's own pipeline thread with one import swapped, and the module that redirects the program to it. */
export async function buildStandIn() {
  const { metafile } = await build({
    entryPoints: { thread: 'src/pipeline/thread.ts', preload: 'test/support/stand-in/preload.ts' },
    outdir: fileURLToPath(BUILT),
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    metafile: true,
    plugins: [swapClassifier],
  });
  if (!(STAND_IN in metafile.inputs)) throw new Error(`${CALLER} no longer imports what the stand-in replaces.`);
}
