import { derivationOf, describeDerivation } from '../pipeline/classify/classifier.js';
import { readmeLine } from '../scase/readme.js';
import { bracketed } from '../scase/remarks.js';
import type { Case } from '../scase/types.js';
import type { Subject } from './subject.js';

/** Built from the index and our own words alone, so that no one's notes come along. */
export function lineOf({ pseudonym, label, seriesClass, scan, stack }: Subject): string {
  const [folder, slices] = [`CT-${pseudonym}-${label}`, scan.planes.length];
  const remarks = describeDerivation(derivationOf(stack));
  if (!seriesClass) return `${folder} ${slices} slices ${bracketed(remarks)}`.trim();
  return readmeLine({ folder, seriesClass, slices, remarks, pixelSpacing: scan.planes[0]!.spacing[0] });
}

export function readmeOf(pseudonym: string, { group, side }: Case, lines: string[]): Buffer {
  // A case in group P is one shoulder, so there the index's "both" stands for an adopted case that names none.
  const known = group === 'P' && side === 'both' ? 'unknown' : side;
  return Buffer.from([`${pseudonym} group ${group}, side ${known}`, '', ...lines].join('\r\n'));
}
