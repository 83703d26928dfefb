// Bundles the command line, the threads and the page into dist/. Types are checked apart, by `npm run typecheck`.
import { chmod, readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { MANIFEST, PAGE_FOLDER, PROGRAM, THREADS } from '../src/common/package-files.js';

const DIST = path.resolve('dist');

const ENTRY_POINTS: [source: string, built: URL][] = [
  ['src/cli/main.ts', PROGRAM],
  ['src/pipeline/thread.ts', THREADS.pipeline],
  ['src/app/view/slices-thread.ts', THREADS.slices],
  ['src/app/view/volume-thread.ts', THREADS.volume],
  ['src/app/view/surface-thread.ts', THREADS.surface],
  ['src/app/export/export-thread.ts', THREADS.export],
];
const PAGE_FILES = ['main.tsx', 'index.html', 'icon.svg'].map((name) => `src/web/client/${name}`);

/** These libraries are bundled, since loading them file by file is most of what a quick command costs. */
const INLINED = ['yargs', 'yaml', 'zod'];
const { dependencies } = JSON.parse(await readFile(MANIFEST, 'utf8'));

// Code that several entry points use is written once, as a chunk that they share.
const shared = { bundle: true, splitting: true, format: 'esm', metafile: true } as const;
const builds = await Promise.all([
  build({
    ...shared,
    entryPoints: ENTRY_POINTS.map(([source, built]) => ({
      in: source,
      out: path.relative(DIST, fileURLToPath(built)).replace(/\.js$/, ''),
    })),
    outdir: DIST,
    chunkNames: 'chunks/[name]-[hash]',
    platform: 'node',
    target: 'node20',
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    // yaml is CommonJS, and requires Node's own modules.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  }),
  build({
    ...shared,
    entryPoints: PAGE_FILES,
    outdir: fileURLToPath(PAGE_FOLDER),
    loader: { '.html': 'copy', '.svg': 'copy' },
    target: 'es2023',
    minify: true,
  }),
]);
await chmod(PROGRAM, 0o755);

// Only stale files go, so that a node that is running from dist/ can still start its threads.
const written = new Set(
  builds.flatMap(({ metafile }) => Object.keys(metafile.outputs).map((file) => path.resolve(file))),
);
for (const entry of await readdir(DIST, { recursive: true, withFileTypes: true })) {
  const file = path.join(entry.parentPath, entry.name);
  if (entry.isFile() && !written.has(file)) await rm(file, { force: true });
}
