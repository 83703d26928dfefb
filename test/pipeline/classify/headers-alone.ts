import type { Header } from '../../../src/dicom/header.js';
import { undecided } from '../../../src/imaging/observation.js';
import { joinEvidence } from '../../../src/pipeline/classify/claims.js';
import type { SiteKernels } from '../../../src/pipeline/classify/header/kernel.js';
import { readHeader } from '../../../src/pipeline/classify/header/read-header.js';
import type { Observations } from '../../../src/pipeline/classify/image/observe.js';
import { observeAsDescribed } from '../../support/stand-in/as-described.js';

const nothing = undecided<never>(null, []);

/** An image that shows nothing. */
export const BLANK: Observations = {
  anatomy: nothing,
  shoulders: { ...nothing, heads: [] },
  kernel: nothing,
  prosthesis: nothing,
  phantoms: { ...nothing, rods: [] },
};

/** The findings for an image that shows what its header says. */
export function classifyHeaders(header: Header, kernels: SiteKernels) {
  const said = readHeader(header, kernels);
  return joinEvidence(said, { ...BLANK, ...observeAsDescribed(said) });
}
