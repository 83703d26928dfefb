import { execFileSync } from 'node:child_process';
import { buildStandIn } from './stand-in/build.js';

/** The command line and the worker threads run from bundles. NO_BUILD=1 saves the step for tests that use neither. */
export async function setup() {
  if (process.env.NO_BUILD) return;
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
  await buildStandIn();
}
