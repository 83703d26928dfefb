import { derivationOf, describeDerivation } from '../pipeline/classify/classifier.js';
import { knownSideOf } from '../scase/matching/sides.js';
import { readmeLine } from '../scase/readme.js';
import { bracketed } from '../scase/remarks.js';
import type { Case } from '../scase/types.js';
import { noticesOf } from './notices.js';
import { nameOf, type Subject } from './subject.js';

/** Built from the index and our own words alone, so that no one's notes come along. */
function lineOf(subject: Subject): string {
  const { seriesClass, scan, stack } = subject;
  const [folder, slices] = [nameOf(subject), scan.planes.length];
  const remarks = describeDerivation(derivationOf(stack));
  if (!seriesClass) return `${folder} ${slices} slices ${bracketed(remarks)}`.trim();
  return readmeLine({ folder, seriesClass, slices, remarks, pixelSpacing: scan.planes[0]!.spacing[0] });
}

/** A series' line, and its notices indented below it. */
export const linesOf = (subject: Subject): string[] => [
  lineOf(subject),
  ...noticesOf(subject).map((notice) => `  ${notice}`),
];

export function readmeOf(pseudonym: string, scase: Case, lines: string[]): Buffer {
  return Buffer.from(
    [`${pseudonym} group ${scase.group}, side ${knownSideOf(scase) ?? 'unknown'}`, '', ...lines].join('\r\n'),
  );
}
