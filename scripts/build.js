// Transpiles src/ to dist/, file by file. Types are checked apart, by `npm run typecheck`.
import { chmod, readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

const { metafile } = await build({
  entryPoints: ['src/**/*.ts'],
  outbase: 'src',
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
  metafile: true,
});
await chmod('dist/cli/main.js', 0o755);

// Only stale files go, so that a node that is running from dist/ can still start its workers.
for (const entry of await readdir('dist', { recursive: true, withFileTypes: true })) {
  const file = path.join(entry.parentPath, entry.name);
  if (entry.isFile() && !metafile.outputs[file.replaceAll(path.sep, '/')]) await rm(file);
}
