import type { Tag } from '../../dicom/dataset.js';

/** How one attribute is kept. With nothing set: its first value, if that is valid for its VR. */
export interface Rule {
  /** Type 1 needs a value, and an item that lacks one is dropped. Type 2 is written even when empty. */
  type?: 1 | 2;
  many?: true;
  /** The only values allowed. */
  only?: RegExp;
  /** Typed by a person rather than set by the scanner. */
  description?: true;
  /** Written from our own list of codes, and never copied. */
  ours?: true;
  /** A UID that is replaced by its keyed image. */
  remap?: true;
  /** What is kept of each item of a sequence. */
  items?: KeepList;
}

export type KeepList = ReadonlyMap<Tag, Rule>;

const ONE: Rule = {};
const MANY: Rule = { many: true };
const YES_OR_NO: Rule = { only: /^(YES|NO)$/ };

const CODE: KeepList = new Map<Tag, Rule>([
  [0x00080100, { type: 1, ours: true }], // CodeValue
  [0x00080102, { type: 1, ours: true }], // CodingSchemeDesignator
  [0x00080104, { type: 1, ours: true }], // CodeMeaning
]);

const IMAGE_REFERENCE: KeepList = new Map<Tag, Rule>([
  [0x00081150, { type: 1, only: /^1\.2\.840\.10008\.5\.1\.4\.1\.1(\.[1-9]\d{0,2})(\.\d){0,2}$/ }], // ReferencedSOPClassUID
  [0x00081155, { type: 1, remap: true }], // ReferencedSOPInstanceUID
  [0x00081160, MANY], // ReferencedFrameNumber
]);

const SECOND_SOURCE: KeepList = new Map<Tag, Rule>([
  [0x00180060, { type: 1 }], // KVP
  [0x00180090, { type: 1 }], // DataCollectionDiameter
  [0x00181160, { type: 1 }], // FilterType
  [0x00181190, { type: 1, many: true }], // FocalSpots
  [0x00187050, { type: 1, many: true }], // FilterMaterial
  [0x00189330, { type: 1 }], // XRayTubeCurrentInmA
  [0x00189332, ONE], // ExposureInmAs
  [0x00189353, ONE], // EnergyWeightingFactor
]);

/** What any profile keeps: how the image was made and where it lies. The pixel description is written apart. */
const TECHNICAL: [Tag, Rule][] = [
  [0x00080008, MANY], // ImageType
  [0x00080070, { type: 2 }], // Manufacturer
  [0x00081090, ONE], // ManufacturerModelName
  [0x00081140, { many: true, items: IMAGE_REFERENCE }], // ReferencedImageSequence
  [0x00082112, { many: true, items: IMAGE_REFERENCE }], // SourceImageSequence
  [0x00082218, { items: new Map([...CODE, [0x00082220, { many: true, items: CODE }]]) }], // AnatomicRegionSequence
  [0x00083010, { many: true, remap: true }], // IrradiationEventUID
  [0x00100040, { type: 2, only: /^[MFO]$/ }], // PatientSex
  [0x00101020, ONE], // PatientSize
  [0x00101030, ONE], // PatientWeight
  [0x00180015, ONE], // BodyPartExamined
  [0x00180022, MANY], // ScanOptions
  [0x00180050, { type: 2 }], // SliceThickness
  [0x00180060, { type: 2 }], // KVP
  [0x00180088, ONE], // SpacingBetweenSlices
  [0x00180090, ONE], // DataCollectionDiameter
  [0x00181020, MANY], // SoftwareVersions
  [0x00181050, ONE], // SpatialResolution
  [0x00181100, ONE], // ReconstructionDiameter
  [0x00181110, ONE], // DistanceSourceToDetector
  [0x00181111, ONE], // DistanceSourceToPatient
  [0x00181120, ONE], // GantryDetectorTilt
  [0x00181130, ONE], // TableHeight
  [0x00181140, { only: /^C[WC]$/ }], // RotationDirection
  [0x00181150, ONE], // ExposureTime
  [0x00181151, ONE], // XRayTubeCurrent
  [0x00181152, ONE], // Exposure
  [0x00181153, ONE], // ExposureInuAs
  [0x00181160, ONE], // FilterType
  [0x00181170, ONE], // GeneratorPower
  [0x00181190, MANY], // FocalSpots
  [0x00181210, MANY], // ConvolutionKernel
  [0x00181271, ONE], // WaterEquivalentDiameter
  [0x00181272, { items: CODE }], // WaterEquivalentDiameterCalculationMethodCodeSequence
  [0x00185100, { type: 2, only: /^[HFLRAP]F(P|S|DR|DL)$/ }], // PatientPosition
  [0x00189302, { only: /^(SEQUENCED|SPIRAL|CONSTANT_ANGLE|STATIONARY|FREE)$/ }], // AcquisitionType
  [0x00189305, ONE], // RevolutionTime
  [0x00189306, ONE], // SingleCollimationWidth
  [0x00189307, ONE], // TotalCollimationWidth
  [0x00189309, ONE], // TableSpeed
  [0x00189310, ONE], // TableFeedPerRotation
  [0x00189311, ONE], // SpiralPitchFactor
  [0x00189313, MANY], // DataCollectionCenterPatient
  [0x00189316, { only: /^(BRAIN|SOFT_TISSUE|LUNG|BONE|CONSTANT_ANGLE)$/ }], // ConvolutionKernelGroup
  [0x00189318, MANY], // ReconstructionTargetCenterPatient
  [0x00189323, MANY], // ExposureModulationType
  [0x00189345, ONE], // CTDIvol
  [0x00189346, { items: CODE }], // CTDIPhantomTypeCodeSequence
  [0x00189351, ONE], // CalciumScoringMassFactorPatient
  [0x00189352, MANY], // CalciumScoringMassFactorDevice
  [0x00189353, ONE], // EnergyWeightingFactor
  [0x00189360, { many: true, items: SECOND_SOURCE }], // CTAdditionalXRaySourceSequence
  [0x00200011, { type: 2 }], // SeriesNumber
  [0x00200012, { type: 2 }], // AcquisitionNumber
  [0x00200013, { type: 2 }], // InstanceNumber
  [0x00200032, { type: 1, many: true }], // ImagePositionPatient
  [0x00200037, { type: 1, many: true }], // ImageOrientationPatient
  [0x00200060, { only: /^[LR]$/ }], // Laterality
  [0x00200062, { only: /^[LRUB]$/ }], // ImageLaterality
  [0x00201040, { type: 2, description: true }], // PositionReferenceIndicator
  [0x00201041, ONE], // SliceLocation
  [0x00280030, { type: 1, many: true }], // PixelSpacing
  [0x00280301, YES_OR_NO], // BurnedInAnnotation
  [0x00280302, YES_OR_NO], // RecognizableVisualFeatures
  [0x00280303, { only: /^(UNMODIFIED|MODIFIED|REMOVED)$/ }], // LongitudinalTemporalInformationModified
  [0x00281050, MANY], // WindowCenter
  [0x00281051, MANY], // WindowWidth
  [0x00281052, { type: 1 }], // RescaleIntercept
  [0x00281053, { type: 1 }], // RescaleSlope
  [0x00281054, ONE], // RescaleType
  [0x00281055, { many: true, description: true }], // WindowCenterWidthExplanation
  [0x00281056, { only: /^(LINEAR|LINEAR_EXACT|SIGMOID)$/ }], // VOILUTFunction
  [0x00282110, { only: /^0[01]$/ }], // LossyImageCompression
  [0x00282112, MANY], // LossyImageCompressionRatio
  [0x00282114, { many: true, only: /^ISO_(10918_1|14495_1|15444_15?|18181_1|13818_2|14496_10|23008_2)$/ }], // LossyImageCompressionMethod
];

export const LAB_KEEP_LIST: KeepList = new Map<Tag, Rule>([
  ...TECHNICAL,
  [0x00080020, { type: 2 }], // StudyDate
  [0x00080021, ONE], // SeriesDate
  [0x00080022, ONE], // AcquisitionDate
  [0x00080023, ONE], // ContentDate
  [0x0008002a, ONE], // AcquisitionDateTime
  [0x00080030, { type: 2 }], // StudyTime
  [0x00080031, ONE], // SeriesTime
  [0x00080032, ONE], // AcquisitionTime
  [0x00080033, ONE], // ContentTime
  [0x00081030, { description: true }], // StudyDescription
  [0x0008103e, { description: true }], // SeriesDescription
]);
