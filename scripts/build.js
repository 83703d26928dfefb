// Transpiles src/ to dist/, file by file, and bundles the page. Types are checked apart, by `npm run typecheck`.
import { chmod, readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

const PAGE = 'src/web/client';

async function filesUnder(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name).replaceAll(path.sep, '/'));
}

const builds = await Promise.all([
  build({
    entryPoints: (await filesUnder('src')).filter((file) => file.endsWith('.ts') && !file.startsWith(PAGE)),
    outbase: 'src',
    outdir: 'dist',
    format: 'esm',
    target: 'node20',
    metafile: true,
  }),
  build({
    entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `${PAGE}/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/web/public',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    metafile: true,
  }),
]);
await chmod('dist/cli/main.js', 0o755);

// Only stale files go, so that a node that is running from dist/ can still start its workers.
for (const file of await filesUnder('dist')) {
  if (!builds.some(({ metafile }) => metafile.outputs[file])) await rm(file, { force: true });
}
