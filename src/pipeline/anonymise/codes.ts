// The coded concepts that an image may keep. A code's meaning is free text, and its value could be any number, so both are
// written from here.
import { text, type Dataset } from '../../dicom/dataset.js';
import { Tags } from '../../dicom/tags.js';
import { put } from './ct-image.js';

/** From PS3.16 CID 4030 and CID 244: the SNOMED CT identifier, the older SNOMED one, and the meaning. */
const ANATOMY = [
  ['113345001', 'T-D4000', 'Abdomen'],
  ['416949008', 'R-FAB57', 'Abdomen and Pelvis'],
  ['85856004', 'T-15420', 'Acromioclavicular Joint'],
  ['70258002', 'T-15750', 'Ankle joint'],
  ['371195002', 'T-D0821', 'Bone of upper limb'],
  ['12738006', 'T-A0100', 'Brain'],
  ['122494005', 'T-11501', 'Cervical spine'],
  ['51185008', 'T-D3000', 'Chest'],
  ['416775004', 'R-FAB56', 'Chest, Abdomen and Pelvis'],
  ['416550000', 'R-FAB55', 'Chest and Abdomen'],
  ['51299004', 'T-12310', 'Clavicle'],
  ['16953009', 'T-15430', 'Elbow joint'],
  ['38266002', 'T-D0010', 'Entire body'],
  ['66019005', 'T-D0300', 'Extremity'],
  ['71341001', 'T-12710', 'Femur'],
  ['56459004', 'T-D9700', 'Foot'],
  ['14975008', 'T-D8500', 'Forearm'],
  ['85562004', 'T-D8700', 'Hand'],
  ['69536005', 'T-D1100', 'Head'],
  ['774007', 'T-D1000', 'Head and Neck'],
  ['80891009', 'T-32000', 'Heart'],
  ['29836001', 'T-D2500', 'Hip joint'],
  ['85050009', 'T-12410', 'Humerus'],
  ['72696002', 'T-D9200', 'Knee'],
  ['61685007', 'T-D9000', 'Lower limb'],
  ['122496007', 'T-11503', 'Lumbar spine'],
  ['72410000', 'T-D3300', 'Mediastinum'],
  ['45048000', 'T-D1600', 'Neck'],
  ['417437006', 'R-FAB52', 'Neck and Chest'],
  ['416319003', 'R-FAB54', 'Neck, Chest, Abdomen and Pelvis'],
  ['416152001', 'R-FAB53', 'Neck, Chest and Abdomen'],
  ['12921003', 'T-D6000', 'Pelvis'],
  ['113197003', 'T-11300', 'Rib'],
  ['79601000', 'T-12280', 'Scapula'],
  ['16982005', 'T-D2220', 'Shoulder'],
  ['89546000', 'T-11100', 'Skull'],
  ['421060004', 'T-D04FF', 'Spine'],
  ['7844006', 'T-15610', 'Sternoclavicular joint'],
  ['56873002', 'T-11210', 'Sternum'],
  ['122495006', 'T-11502', 'Thoracic spine'],
  ['40983000', 'T-D8200', 'Upper arm'],
  ['53120007', 'T-D8000', 'Upper limb'],
  ['74670003', 'T-15460', 'Wrist joint'],
  ['51440002', 'G-A102', 'Bilateral'],
  ['7771000', 'G-A101', 'Left'],
  ['24028007', 'G-A100', 'Right'],
  ['66459002', 'G-A103', 'Unilateral'],
] as const;

/** From CID 4052 and CID 10024. */
const DOSIMETRY = [
  ['113690', 'IEC Head Dosimetry Phantom'],
  ['113691', 'IEC Body Dosimetry Phantom'],
  ['113987', 'AAPM 220'],
] as const;

export function codeItem(value: string, scheme: string, meaning: string): Dataset {
  const item: Dataset = new Map();
  put(item, Tags.CodeValue, [value]);
  put(item, Tags.CodingSchemeDesignator, [scheme]);
  put(item, Tags.CodeMeaning, [meaning]);
  return item;
}

/** The identifiers that took the place of four of those. */
const TRUNK = [
  ['818981001', 'Abdomen'],
  ['818982008', 'Abdomen and Pelvis'],
  ['816094009', 'Chest'],
  ['816092008', 'Pelvis'],
] as const;

const MEANINGS = new Map<string, string>([
  ...ANATOMY.flatMap(([sct, older, meaning]) =>
    [`SCT ${sct}`, `SRT ${older}`, `SNM3 ${older}`, `99SDM ${older}`].map((code) => [code, meaning] as const),
  ),
  ...TRUNK.map(([value, meaning]) => [`SCT ${value}`, meaning] as const),
  ...DOSIMETRY.map(([value, meaning]) => [`DCM ${value}`, meaning] as const),
]);

export const isOwnMeaning = (meaning: string): boolean => [...MEANINGS.values()].includes(meaning);

/** An item's code with our own meaning, or null for one that is not known. */
export function knownCodeIn(item: Dataset): Dataset | null {
  const [scheme, value] = [
    text(item, Tags.CodingSchemeDesignator).toUpperCase(),
    text(item, Tags.CodeValue).toUpperCase(),
  ];
  const meaning = MEANINGS.get(`${scheme} ${value}`);
  return meaning ? codeItem(value, scheme, meaning) : null;
}
