import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import type { Finding, Findings } from '../../scase/types.js';
import { withoutIdentifiers } from '../anonymise/clean-text.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { classifyHeaders } from '../classify/from-headers.js';
import type { SiteKernels } from '../classify/kernel.js';
import { isSpooled, type Source } from './sources.js';

/** The findings of a stack, with evidence that is fit to be stored. */
export async function classify({ sources, kernels }: { sources: Source[]; kernels: SiteKernels }): Promise<Findings> {
  // An original still has the descriptions that de-identification drops.
  const file = await readDicom(((sources.find(isSpooled) ?? sources[0]) as Source).path);
  const findings = classifyHeaders(headerOf(file), kernels);
  const identifiers = identifiersOf(file);
  for (const finding of Object.values(findings) as Finding<unknown>[]) {
    finding.evidence = finding.evidence.map((sentence) => withoutIdentifiers(sentence, identifiers));
  }
  return findings;
}
