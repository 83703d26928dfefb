import { randomUUID } from 'node:crypto';

export const SopClass = {
  Verification: '1.2.840.10008.1.1',
  MediaStorageDirectory: '1.2.840.10008.1.3.10',
  CrImage: '1.2.840.10008.5.1.4.1.1.1',
  DxImage: '1.2.840.10008.5.1.4.1.1.1.1',
  CtImage: '1.2.840.10008.5.1.4.1.1.2',
  EnhancedCtImage: '1.2.840.10008.5.1.4.1.1.2.1',
  LegacyConvertedEnhancedCtImage: '1.2.840.10008.5.1.4.1.1.2.2',
  MrImage: '1.2.840.10008.5.1.4.1.1.4',
  MrSpectroscopy: '1.2.840.10008.5.1.4.1.1.4.2',
  SecondaryCapture: '1.2.840.10008.5.1.4.1.1.7',
  PresentationState: '1.2.840.10008.5.1.4.1.1.11.1',
  RawData: '1.2.840.10008.5.1.4.1.1.66',
  BasicTextSr: '1.2.840.10008.5.1.4.1.1.88.11',
  EnhancedSr: '1.2.840.10008.5.1.4.1.1.88.22',
  ComprehensiveSr: '1.2.840.10008.5.1.4.1.1.88.33',
  KeyObjectSelection: '1.2.840.10008.5.1.4.1.1.88.59',
  RadiationDoseSr: '1.2.840.10008.5.1.4.1.1.88.67',
  EncapsulatedPdf: '1.2.840.10008.5.1.4.1.1.104.1',
  RtDose: '1.2.840.10008.5.1.4.1.1.481.2',
  PatientRootFind: '1.2.840.10008.5.1.4.1.2.1.1',
  PatientRootMove: '1.2.840.10008.5.1.4.1.2.1.2',
  PatientRootGet: '1.2.840.10008.5.1.4.1.2.1.3',
  StudyRootFind: '1.2.840.10008.5.1.4.1.2.2.1',
  StudyRootMove: '1.2.840.10008.5.1.4.1.2.2.2',
  StudyRootGet: '1.2.840.10008.5.1.4.1.2.2.3',
} as const;

export const Syntax = {
  ImplicitLittle: '1.2.840.10008.1.2',
  ExplicitLittle: '1.2.840.10008.1.2.1',
  Deflated: '1.2.840.10008.1.2.1.99',
  ExplicitBig: '1.2.840.10008.1.2.2',
  JpegBaseline: '1.2.840.10008.1.2.4.50',
  JpegExtended: '1.2.840.10008.1.2.4.51',
  JpegSpectral: '1.2.840.10008.1.2.4.53',
  JpegProgressive: '1.2.840.10008.1.2.4.55',
  JpegLossless: '1.2.840.10008.1.2.4.57',
  JpegLosslessFirstOrder: '1.2.840.10008.1.2.4.70',
  JpegLsLossless: '1.2.840.10008.1.2.4.80',
  JpegLsNearLossless: '1.2.840.10008.1.2.4.81',
  Jpeg2000Lossless: '1.2.840.10008.1.2.4.90',
  Jpeg2000: '1.2.840.10008.1.2.4.91',
  HtJpeg2000Lossless: '1.2.840.10008.1.2.4.201',
  HtJpeg2000Rpcl: '1.2.840.10008.1.2.4.202',
  HtJpeg2000: '1.2.840.10008.1.2.4.203',
  Rle: '1.2.840.10008.1.2.5',
} as const;

export interface SyntaxInfo {
  uid: string;
  name: string;
  lossy: boolean;
  encapsulated: boolean;
}

const native = (uid: string, name: string): SyntaxInfo => ({ uid, name, lossy: false, encapsulated: false });
const lossless = (uid: string, name: string): SyntaxInfo => ({ uid, name, lossy: false, encapsulated: true });
const lossy = (uid: string, name: string): SyntaxInfo => ({ uid, name, lossy: true, encapsulated: true });

/** In order of preference, so that a sender is never led to compress with loss. */
export const SYNTAXES: SyntaxInfo[] = [
  native(Syntax.ExplicitLittle, 'Explicit VR Little Endian'),
  native(Syntax.ImplicitLittle, 'Implicit VR Little Endian'),
  lossless(Syntax.JpegLosslessFirstOrder, 'JPEG Lossless, first-order prediction'),
  lossless(Syntax.JpegLossless, 'JPEG Lossless'),
  lossless(Syntax.JpegLsLossless, 'JPEG-LS Lossless'),
  lossless(Syntax.Jpeg2000Lossless, 'JPEG 2000 Lossless'),
  lossless(Syntax.HtJpeg2000Lossless, 'HTJ2K Lossless'),
  lossless(Syntax.HtJpeg2000Rpcl, 'HTJ2K Lossless RPCL'),
  lossless(Syntax.Rle, 'RLE Lossless'),
  native(Syntax.Deflated, 'Deflated Explicit VR Little Endian'),
  native(Syntax.ExplicitBig, 'Explicit VR Big Endian'),
  lossy(Syntax.JpegLsNearLossless, 'JPEG-LS Near-Lossless'),
  lossy(Syntax.Jpeg2000, 'JPEG 2000'),
  lossy(Syntax.HtJpeg2000, 'HTJ2K'),
  lossy(Syntax.JpegExtended, 'JPEG Extended'),
  lossy(Syntax.JpegBaseline, 'JPEG Baseline'),
  lossy(Syntax.JpegSpectral, 'JPEG Spectral Selection (retired)'),
  lossy(Syntax.JpegProgressive, 'JPEG Full Progression (retired)'),
];

export const syntaxOf = (uid: string): SyntaxInfo | undefined => SYNTAXES.find((syntax) => syntax.uid === uid);

export const IMPLEMENTATION = {
  classUid: '2.25.111447783112489817045625504134760802269',
  versionName: 'SHOULDERDB_0.1',
} as const;

/** A UUID under the 2.25 root, which needs no registration (PS3.5 B.2). */
export function randomUid(): string {
  return `2.25.${BigInt(`0x${randomUUID().replaceAll('-', '')}`)}`;
}
