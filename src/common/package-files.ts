// Where the package's own files lie, whether the code runs from src/ or from dist/. scripts/build.ts makes them.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export const MANIFEST = pathToFileURL(createRequire(import.meta.url).resolve('#package.json'));
export const EXAMPLE_CONFIG = new URL('config/shoulderdb.yaml', MANIFEST);
export const PROGRAM = new URL('dist/cli/main.js', MANIFEST);
export const PAGE_FOLDER = new URL('dist/page', MANIFEST);

export const THREADS = {
  pipeline: new URL('dist/threads/pipeline.js', MANIFEST),
  slices: new URL('dist/threads/slices.js', MANIFEST),
  volume: new URL('dist/threads/volume.js', MANIFEST),
  export: new URL('dist/threads/export.js', MANIFEST),
  surface: new URL('dist/threads/surface.js', MANIFEST),
};
