import { verify, type Verification } from '../../curate/verify/verify.js';
import type { Config } from '../config/schema.js';
import { withStore } from '../with-store.js';

export type { Verification };

/** Checks the site that a configuration names. */
export const verifySite = (config: Config, progress: (done: number, total: number) => void): Promise<Verification> =>
  withStore(config, (store) => verify({ store }, progress));
