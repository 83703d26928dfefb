import { SopClass, Syntax, SYNTAXES } from '../../dicom/uids.js';
import type { Proposal } from '../../dimse/client/negotiate.js';

const IMAGES = [
  SopClass.CtImage,
  SopClass.EnhancedCtImage,
  SopClass.LegacyConvertedEnhancedCtImage,
  SopClass.SecondaryCapture,
  SopClass.MrImage,
];
const OTHERS = [
  ...[SopClass.CrImage, SopClass.DxImage, SopClass.PresentationState, SopClass.RawData, SopClass.EncapsulatedPdf],
  ...[
    SopClass.BasicTextSr,
    SopClass.EnhancedSr,
    SopClass.ComprehensiveSr,
    SopClass.KeyObjectSelection,
    SopClass.RadiationDoseSr,
  ],
];

/** What a C-GET can receive. Each syntax has its own context, so that an archive can send what it holds as it is. */
export const GET_PROPOSALS: Proposal[] = [
  ...IMAGES.flatMap((sopClassUid) => SYNTAXES.map(({ uid }) => ({ sopClassUid, transferSyntaxes: [uid] }))),
  ...OTHERS.map((sopClassUid) => ({ sopClassUid, transferSyntaxes: [Syntax.ExplicitLittle, Syntax.ImplicitLittle] })),
].map((proposal) => ({ ...proposal, asProvider: true }));

/** Some archives send on the first context of a class whatever its syntax, and cannot transcode. */
export const COMPRESSED_CT: Proposal = {
  sopClassUid: SopClass.CtImage,
  transferSyntaxes: SYNTAXES.filter(({ encapsulated, lossy }) => encapsulated && !lossy).map(({ uid }) => uid),
  asProvider: true,
};
