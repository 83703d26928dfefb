import path from 'node:path';
import type { Attributes } from '../dicom/dictionary.js';
import { armAlone, body } from './body/body.js';
import type { Side } from './body/part.js';
import { elbowField, shoulderField, writeExam } from './scanner.js';

export interface DemoStudies {
  /** What the demo's PACS holds. */
  archived: { ipp: string; paths: string[] };
  /** What is sent to the node unasked. */
  pushed: string[];
}

const OPERATED = { PatientID: '900001', PatientName: 'Exemple^Alice', PatientBirthDate: '19500101', PatientSex: 'F' };
const CALIBRATED = { PatientID: '900002', PatientName: 'Fictif^Bruno', PatientBirthDate: '19600202', PatientSex: 'M' };
const UNRELATED = { PatientID: '900003', PatientName: 'Inventée^Chloé', PatientBirthDate: '19700303', PatientSex: 'F' };
const MISLABELLED = {
  PatientID: '900004',
  PatientName: 'Supposé^Denis',
  PatientBirthDate: '19550404',
  PatientSex: 'M',
};
const AWAITED = { PatientID: '900005', PatientName: 'Modèle^Eva', PatientBirthDate: '19650505', PatientSex: 'F' };

function visit(patient: Attributes, date: string, bodyPart: 'SHOULDER' | 'ELBOW', side: Side): Attributes {
  return {
    ...patient,
    StudyDate: date,
    SeriesDate: date,
    AcquisitionDate: date,
    AccessionNumber: `DEMO${date}`,
    InstitutionName: 'Hôpital Imaginaire',
    ReferringPhysicianName: 'Untel^Docteur',
    StudyDescription: `CT ${bodyPart === 'SHOULDER' ? 'EPAULE' : 'COUDE'} ${side === 'left' ? 'G' : 'D'}`,
    BodyPartExamined: bodyPart,
    Laterality: side === 'left' ? 'L' : 'R',
  };
}

/**
 * Generates CT studies of made-up patients. Archived: a right shoulder, before and after its prosthesis.
 * Pushed: a left shoulder over calibration rods, and an elbow with no shoulder, which has to be held.
 */
export async function writeDemoStudies(folder: string): Promise<DemoStudies> {
  const preop = await writeExam(path.join(folder, 'preop'), {
    attributes: visit(OPERATED, '20230314', 'SHOULDER', 'right'),
    parts: body(),
    field: shoulderField('right'),
    scout: true,
    series: { 'EPAULE D OS': 'sharp', 'EPAULE D STD': 'smooth' },
  });
  const postop = await writeExam(path.join(folder, 'postop'), {
    attributes: visit(OPERATED, '20240319', 'SHOULDER', 'right'),
    parts: body({ prosthesis: 'right' }),
    field: shoulderField('right'),
    series: { 'EPAULE D PROTHESE OS': 'sharp' },
  });
  const calibrated = await writeExam(path.join(folder, 'rods'), {
    attributes: visit(CALIBRATED, '20240506', 'SHOULDER', 'left'),
    parts: body({ rods: 'left' }),
    field: shoulderField('left'),
    series: { 'EPAULE G FANTOME OS': 'sharp' },
  });
  const elbow = await writeExam(path.join(folder, 'elbow'), {
    attributes: visit(UNRELATED, '20240507', 'ELBOW', 'left'),
    parts: armAlone('left'),
    field: elbowField('left'),
    series: { 'COUDE G OS': 'sharp' },
  });
  return { archived: { ipp: OPERATED.PatientID, paths: [...preop, ...postop] }, pushed: [...calibrated, ...elbow] };
}

/** Work for the page: a patient to pull, and a left shoulder labelled right, which has to be held. */
export async function writePageStudies(folder: string): Promise<DemoStudies> {
  const mislabelled = await writeExam(path.join(folder, 'mislabelled'), {
    attributes: visit(MISLABELLED, '20240513', 'SHOULDER', 'right'),
    parts: body(),
    field: shoulderField('left'),
    series: { 'EPAULE D OS': 'sharp', 'EPAULE D STD': 'smooth' },
  });
  const paths = await writeExam(path.join(folder, 'unpulled'), {
    attributes: visit(AWAITED, '20240604', 'SHOULDER', 'left'),
    parts: body(),
    field: shoulderField('left'),
    scout: true,
    series: { 'EPAULE G OS': 'sharp', 'EPAULE G STD': 'smooth' },
  });
  return { archived: { ipp: AWAITED.PatientID, paths }, pushed: mislabelled };
}
