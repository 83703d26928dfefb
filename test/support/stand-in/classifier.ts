// Takes the place of src/pipeline/classify/classifier.ts in the tests' bundle of the pipeline's thread.
import type { Scan } from '../../../src/imaging/volume/scan.js';
import { OUTSIDE, type Volume } from '../../../src/imaging/volume/volume.js';
import { joinEvidence } from '../../../src/pipeline/classify/claims.js';
import * as real from '../../../src/pipeline/classify/classifier.js';
import { readHeader } from '../../../src/pipeline/classify/header/read-header.js';
import { observeImage } from '../../../src/pipeline/classify/image/observe.js';
import { observeAsDescribed } from './as-described.js';

export * from '../../../src/pipeline/classify/classifier.js';

const TINY_PIXELS = 64;
const SOFT_TISSUE_HU = 100;

/** Tiny, and nothing but soft tissue: neither air nor bone. */
const isFixture = ({ rows, columns }: Scan, { values }: Volume) =>
  Math.max(rows, columns) <= TINY_PIXELS && values.every((hu) => hu === OUTSIDE || Math.abs(hu) <= SOFT_TISSUE_HU);

export const classifyScan: typeof real.classifyScan = async (header, scan, volume, kernels) => {
  if (!isFixture(scan, volume)) return real.classifyScan(header, scan, volume, kernels);
  const said = readHeader(header, kernels);
  return joinEvidence(said, { ...(await observeImage(scan, volume)), ...observeAsDescribed(said) });
};
