// A filed slice has only the known words of its kernel's name, so it cannot be compared with an original as it stands.
import { remapUid } from '../../dicom/remap-uid.js';
import { plainWords } from '../../scase/cells.js';
import { knownKernel } from '../anonymise/clean-text.js';

/** Stands for a name that none of the new images has. */
const ANOTHER = 'as filed';

/** By this the index knows an original's kernel again, without holding what someone may have typed there. */
export const hashedKernelOf = (key: Uint8Array, kernel: string[]): string | undefined =>
  kernel.length > 0 ? remapUid(key, `kernel ${plainWords(kernel.join(' '))}`) : undefined;

/**
 * A filed kernel's name as the originals have it. Without a hash, the words that every site keeps have to decide, since a
 * site's own may have changed.
 */
export function originalKernel(
  key: Uint8Array,
  { kernel, hashedKernel }: { kernel: string[]; hashedKernel?: string },
  originals: string[][],
): string[] {
  if (hashedKernel) return originals.find((each) => hashedKernelOf(key, each) === hashedKernel) ?? [...kernel, ANOTHER];
  const alike = originals.filter((each) => knownKernel(each).join() === knownKernel(kernel).join());
  return alike.find((each) => each.join() === kernel.join()) ?? alike[0] ?? kernel;
}
