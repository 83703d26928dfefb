import { checkPrivacy, type PrivacyCheck } from '../../curate/privacy/check.js';
import { keepWordsOf } from '../config/keep-words.js';
import type { Config } from '../config/schema.js';

export type { PrivacyCheck };

/** Checks the tree that a configuration names. */
export const verifyPrivacy = (config: Config, progress: (done: number, total: number) => void): Promise<PrivacyCheck> =>
  checkPrivacy(config.dataDir, { keepWords: keepWordsOf(config), progress });
