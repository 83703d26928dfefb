// The classifier's front door: all that other rooms may use of it.
import type { Header } from '../../dicom/header.js';
import { whyUnlikeCt } from '../../imaging/volume/plausibility.js';
import type { Scan } from '../../imaging/volume/scan.js';
import type { Volume } from '../../imaging/volume/volume.js';
import type { Findings } from '../../scase/types.js';
import { joinEvidence } from './claims.js';
import type { SiteKernels } from './header/kernel.js';
import { readHeader } from './header/read-header.js';
import { observeImage } from './image/observe.js';

export { claimsHounsfield, derivationOf, describeDerivation, nameOfMap, unitOf } from './derivation.js';
export type { SiteKernels } from './header/kernel.js';
export { findGirdles, type FoundGirdle } from './image/girdles.js';
export { triage } from './triage.js';

/** What a stack shows, by its header and its pixels. `volume` is the scan, reduced. */
export async function classifyScan(
  header: Header,
  scan: Scan,
  volume: Volume,
  kernels: SiteKernels,
): Promise<Findings> {
  const findings = joinEvidence(readHeader(header, kernels), await observeImage(scan, volume));
  const oddity = whyUnlikeCt(volume);
  if (!oddity) return findings;
  const { value, evidence } = findings.anatomy;
  return { ...findings, anatomy: { value, sure: false, unlikeCt: true, evidence: [oddity, ...evidence] } };
}
