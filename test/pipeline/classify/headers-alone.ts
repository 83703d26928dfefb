import type { Header } from '../../../src/dicom/header.js';
import type { SiteKernels } from '../../../src/pipeline/classify/header/kernel.js';
import { readHeader } from '../../../src/pipeline/classify/header/read-header.js';
import type { Observations } from '../../../src/pipeline/classify/image/observe.js';
import { joinEvidence } from '../../../src/pipeline/classify/join.js';

const nothing = { value: null, strong: false, evidence: [] };

/** An image that shows nothing. */
export const BLANK: Observations = {
  anatomy: nothing,
  shoulders: { ...nothing, heads: [] },
  kernel: nothing,
  prosthesis: { ...nothing, hardware: false },
  phantoms: { ...nothing, rods: [] },
};

export const classifyHeaders = (header: Header, kernels: SiteKernels) =>
  joinEvidence(readHeader(header, kernels), BLANK);
