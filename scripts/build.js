// Transpiles src/ to dist/, file by file, and bundles the command line and the page. Types are checked apart, by `npm run typecheck`.
import { chmod, readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

const PAGE = 'src/web/client';

async function filesUnder(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name).replaceAll(path.sep, '/'));
}

const MAIN = 'src/cli/main.ts';

/** Bundled into the command line, since loading them file by file is most of what a quick command costs. */
const INLINED = ['yargs', 'yaml', 'zod'];
const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));

/** A bundled module still finds workers and assets from where its own file lies in dist/. */
const ownUrl = {
  name: 'own-url',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async (file) => {
      const own = `../${path.relative('src', file.path).replaceAll(path.sep, '/')}`;
      const source = await readFile(file.path, 'utf8');
      return {
        contents: source.replaceAll('import.meta.url', `new URL('${own}', import.meta.url).href`),
        loader: 'ts',
      };
    });
  },
};

const builds = await Promise.all([
  build({
    entryPoints: (await filesUnder('src')).filter(
      (file) => file.endsWith('.ts') && !file.startsWith(PAGE) && !file.startsWith('src/cli/'),
    ),
    outbase: 'src',
    outdir: 'dist',
    format: 'esm',
    target: 'node20',
    metafile: true,
  }),
  build({
    entryPoints: [MAIN],
    outdir: 'dist/cli',
    bundle: true,
    splitting: true,
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    plugins: [ownUrl],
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
