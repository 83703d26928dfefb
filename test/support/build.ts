import { execFileSync } from 'node:child_process';

/** The command line and the worker threads run from dist/. NO_BUILD=1 saves the step for tests that use neither. */
export function setup() {
  if (!process.env.NO_BUILD)
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
}
