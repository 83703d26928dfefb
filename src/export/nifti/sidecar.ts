import { length } from '../../dicom/geometry.js';
import { readDicom } from '../../dicom/read.js';
import { cleanerFor } from '../../pipeline/anonymise/clean-text.js';
import { identifiersOf } from '../../pipeline/anonymise/identifiers.js';
import { derivationOf, describeDerivation, unitOf } from '../../pipeline/classify/classifier.js';
import { warningOf } from '../notices.js';
import { knownSideOf } from '../../scase/matching/sides.js';
import type { Subject } from '../subject.js';
import type { Placement } from './header.js';

const POSITION = /^[HFLRAP]F(P|S|DR|DL)$/;

/** Under BIDS's names where it has one. No description, date or UID is read, and what is unknown is left out. */
export async function sidecarOf(subject: Subject, { steps }: Placement): Promise<Buffer> {
  const { scase, stack, seriesClass } = subject;
  const { path, header } = stack.slices[0]!;
  const found = identifiersOf(await readDicom(path));
  const identifiers = { ...found, ids: [...found.ids, scase.id, scase.ipp] };
  // An adopted header may hold a date or a record number even in a technical attribute.
  const clean = (text: string): string | null => cleanerFor(identifiers)(text, 'technical') || null;
  const sidecar = {
    Modality: 'CT',
    Units: unitOf(stack) || 'arbitrary',
    Derivation: describeDerivation(derivationOf(stack)).join('; ') || null,
    Pseudonym: subject.pseudonym,
    Label: subject.label,
    Group: scase.group,
    Side: knownSideOf(scase) ?? 'unknown',
    SeriesClass: seriesClass,
    Manufacturer: clean(header.manufacturer),
    ManufacturersModelName: clean(header.model),
    ConvolutionKernel: clean(header.kernel.join('\\')),
    PatientPosition: POSITION.test(header.patientPosition) ? header.patientPosition : null,
    KVP: header.kvp,
    SliceThickness: stack.geometry.sliceThickness,
    VoxelSize: steps.map((step) => Number(length(step).toFixed(6))),
    Resampled: subject.isResampled,
    Cropped: subject.crop && { To: 'shoulder', Side: subject.crop.side, Blanked: subject.crop.isBlanked },
    Warning: warningOf(subject),
    LossyImageCompression: stack.slices.some((slice) => slice.header.lossy),
    ConversionSoftware: 'shoulderdb',
  };
  return Buffer.from(`${JSON.stringify(sidecar, (_, value: unknown) => value ?? undefined, 2)}\n`);
}
