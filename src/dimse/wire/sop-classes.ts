const STANDARD_ROOT = '1.2.840.10008.';
/** The branch where the standard adds its storage classes, so that those newer than this code are accepted too. */
const STORAGE_BRANCH = '5.1.4.1.1.';
/** Query services for protocols and inventories, which sit in that branch. */
const NOT_STORAGE = /^5\.1\.4\.1\.1\.(200\.[4-6]|201\.[2-5])$/;
/** Stored print, hardcopy, RT delivery instructions, hanging protocols, palettes and implant templates. */
const OTHER_STORAGE = /^5\.1\.(1\.(27|29|30)|4\.(34\.(1|7|10)|(38|39|43|44|45)\.1))$/;

/** A private class cannot be told apart, so it counts as storage. */
export function isStorageClass(uid: string): boolean {
  if (!uid.startsWith(STANDARD_ROOT)) return /^[\d.]{1,64}$/.test(uid);
  const rest = uid.slice(STANDARD_ROOT.length);
  return rest.startsWith(STORAGE_BRANCH) ? !NOT_STORAGE.test(rest) : OTHER_STORAGE.test(rest);
}
