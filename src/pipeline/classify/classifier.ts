// The classifier's front door: all that other rooms may use of it.
import type { Header } from '../../dicom/header.js';
import type { Scan } from '../../imaging/volume/scan.js';
import type { Volume } from '../../imaging/volume/volume.js';
import type { Findings } from '../../scase/types.js';
import { joinEvidence } from './claims.js';
import type { SiteKernels } from './header/kernel.js';
import { readHeader } from './header/read-header.js';
import { observeImage } from './image/observe.js';

export { claimsHounsfield, derivationOf, describeDerivation, unitOf } from './derivation.js';
export type { SiteKernels } from './header/kernel.js';
export { triage } from './triage.js';

/** What a stack shows, by its header and its pixels. `volume` is the scan, reduced. */
export async function classifyScan(
  header: Header,
  scan: Scan,
  volume: Volume,
  kernels: SiteKernels,
): Promise<Findings> {
  return joinEvidence(readHeader(header, kernels), await observeImage(scan, volume));
}
