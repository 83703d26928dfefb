import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { captureSignsIn, describeCaptureSigns } from '../../imaging/drawn/capture.js';
import { describeDrawn, DrawnSearch } from '../../imaging/drawn/drawn.js';
import { finerScanOf } from '../../imaging/drawn/files.js';
import { drawPreview } from '../../imaging/preview/preview.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { reduce } from '../../imaging/volume/reduce.js';
import { scanOf } from '../../imaging/volume/scan.js';
import type { Finding, Findings } from '../../scase/types.js';
import { withoutIdentifiers } from '../anonymise/clean-text.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { readSource } from '../survey/sources.js';
import { classifyScan } from './classifier.js';
import { derivationIn, overruled, rulingOn } from './derivation.js';
import type { SiteKernels } from './header/kernel.js';

export interface ClassifyTask {
  /** In file order. An original has an `instanceId`. */
  sources: { path: string; instanceId?: number }[];
  kernels: SiteKernels;
}

export interface Classified {
  /** With evidence that is fit to be stored. */
  findings: Findings;
  preview: Uint8Array;
}

export async function classify({ sources, kernels }: ClassifyTask): Promise<Classified> {
  const slices: Slice[] = [];
  const signs = new Set<string>();
  for (const source of sources) {
    const slice = await readSource(source);
    slices.push({ path: source.path, header: headerOf(slice) });
    for (const sign of captureSignsIn(slice.dataset)) signs.add(sign);
  }
  const open = (index: number): Promise<DicomFile> => readSource(sources[index]!);
  const [scan, finer] = [scanOf(slices, open), finerScanOf(slices, open)];
  const search = new DrawnSearch(finer ?? scan, { wary: signs.size > 0 });
  const volume = await reduce(finer ? scan : search.scan);
  const drawn = await search.finish();
  // An original still has the descriptions that de-identification drops.
  const file = await readDicom((sources.find(({ instanceId }) => instanceId !== undefined) ?? sources[0]!).path);
  const findings = await classifyScan(headerOf(file), scan, volume, kernels);
  const identifiers = identifiersOf(file);
  // The classifier takes any value for a Hounsfield value, but its evidence must not call a map's so.
  const unit = overruled(derivationIn(headerOf(file)), rulingOn(findings)).map ? 'units' : 'HU';
  const fitToStore = (sentence: string): string => withoutIdentifiers(sentence.replace(/\bHU\b/g, unit), identifiers);
  for (const finding of Object.values(findings) as Finding<unknown>[]) {
    finding.evidence = finding.evidence.map(fitToStore);
    if (finding.headerSays) finding.headerSays = finding.headerSays.map(fitToStore);
  }
  if (drawn) {
    const evidence = [describeDrawn(drawn, scan.planes), ...(signs.size > 0 ? [describeCaptureSigns([...signs])] : [])];
    findings.anatomy.drawn = { ...drawn, evidence };
  }
  return { findings, preview: drawPreview(volume, findings) };
}
