import { cleanDescription } from '../../pipeline/anonymise/clean-text.js';
import { NOBODY, type Identifiers } from '../../pipeline/anonymise/identifiers.js';

const FILE_WORDS = ['dicom', 'im', 'ima', 'img', 'se', 'st', 'cd'];
/** A slice's number, which may be longer than a figure in a description. */
const ENDING = /(?:(?<=^|^\p{L}{1,6}|\.)0\d{3})?(?:\.(?:dcm|ima))?$/iu;
/** A date, with a folder for each of its parts. */
const DATE = /(?<![^/])\d{1,4}\/\d\d?\/\d{1,4}(?=\/)/g;

/**
 * People name folders and files after patients, so a name stays only if all of it may. Without the `identifiers` of its
 * images, any word could be the patient's name.
 */
export function maskPath(path: string, identifiers?: Identifiers): string {
  const mask = (name: string): string => {
    const stem = name.replace(ENDING, '').replace(/\.$/, '');
    const words = identifiers ? [] : (stem.toLowerCase().match(/\p{L}{2,}/gu) ?? []);
    const isSafe =
      words.every((word) => FILE_WORDS.includes(word)) &&
      cleanDescription(stem, identifiers ?? NOBODY, FILE_WORDS) === stem;
    return isSafe ? name : `…${name.slice(stem.length)}`;
  };
  return path.replaceAll('\\', '/').replace(DATE, '…').split('/').map(mask).join('/');
}
