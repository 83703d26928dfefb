import { causeOf, isCorruption } from '../store/errors.js';
import { Store } from '../store/store.js';
import type { Config } from './config/schema.js';

function openStore({ stateDir, dataDir, intake }: Config): Store {
  try {
    return new Store(stateDir, dataDir, intake.reserveMegabytes);
  } catch (error) {
    if (isCorruption(error)) throw new Error(causeOf(error), { cause: error });
    const cause = causeOf(error).replace(/\.$/, '');
    throw new Error(`The state in ${stateDir} cannot be opened: ${cause}. Check stateDir and its owner.`, {
      cause: error,
    });
  }
}

/** Opens the index and no more, for the operations that only read. */
export async function withStore<T>(config: Config, work: (store: Store) => T | Promise<T>): Promise<T> {
  const store = openStore(config);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
