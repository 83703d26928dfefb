// Transpiles src/ to dist/, file by file. Types are checked apart, by `npm run typecheck`.
import { chmod, rm } from 'node:fs/promises';
import { build } from 'esbuild';

await rm('dist', { recursive: true, force: true });
await build({ entryPoints: ['src/**/*.ts'], outbase: 'src', outdir: 'dist', format: 'esm', target: 'node20' });
await chmod('dist/cli/main.js', 0o755);
