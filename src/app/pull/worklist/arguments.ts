import { sideIn } from '../../../scase/cells.js';
import { UsageError } from '../../errors.js';

const LIST_FILE = /\.(xls[xm]?|ods|csv|tsv|txt)$/i;

export interface Named {
  ipp?: string[];
  list?: string;
  sheet?: string;
}

/** A blank word stays, so that it is refused as a blank IPP. */
const ippsIn = (word: string): string[] => word.match(/[^,;]*[^,;\s][^,;]*/g) ?? (word.trim() ? [] : [word]);

/** Sorts the words after `pull` into IPPs, which commas may separate, and the name of a list. */
export function namedIn({ ipp: words = [], list, sheet }: Named): Named {
  const files = [...(list === undefined ? [] : [list]), ...words.filter((word) => LIST_FILE.test(word))];
  if (files.length > 1) throw new UsageError(`A pull takes one list. Pull ${files.join(' and ')} one after the other.`);
  if (sheet !== undefined && files.length === 0)
    throw new UsageError('--sheet needs a workbook, as in `shoulderdb pull cohort.xlsx --sheet 2024`.');
  const ipp = words.filter((word) => !LIST_FILE.test(word)).flatMap(ippsIn);
  const side = ipp.find((word) => sideIn(word));
  if (side) throw new UsageError(`"${side}" is a side and not an IPP. Give it with --side.`);
  return { ipp, list: files[0] };
}
