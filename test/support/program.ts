import { fileURLToPath } from 'node:url';
import { PROGRAM } from '../../src/common/package-files.js';

/** The built command line. The benchmarks use it too, so this file does not import vitest. */
export const PROGRAM_PATH = fileURLToPath(PROGRAM);
