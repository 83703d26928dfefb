// Every change to the tree is a row of renames, so a hook on them can fail a change, or cut it short, at any step.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { rename } = fs;

/** Runs `work` with `hook` called before each rename of this thread. What the hook throws, the rename throws. */
export async function withRenameHook<T>(hook: (from: string, to: string) => void, work: () => Promise<T>) {
  fs.rename = async (from, to) => {
    hook(String(from), String(to));
    return rename(from, to);
  };
  syncBuiltinESMExports();
  try {
    return await work();
  } finally {
    fs.rename = rename;
    syncBuiltinESMExports();
  }
}

/** What a share answers while another program has the file open. */
export const inUse = () => Object.assign(new Error('EBUSY'), { code: 'EBUSY', errno: -16, syscall: 'rename' });
