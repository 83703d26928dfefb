import path from 'node:path';
import type { Attributes } from '../dicom/dictionary.js';
import { armAlone, body } from './body/body.js';
import type { Side } from './body/part.js';
import { elbowField, shoulderField, writeExam } from './scanner.js';

export interface DemoStudies {
  /** One patient's right shoulder, before and after its prosthesis: what the demo's PACS holds. */
  archived: { ipp: string; paths: string[] };
  /** A left shoulder over calibration rods, and an elbow with no shoulder, which has to be held. */
  pushed: string[];
}

const OPERATED = { PatientID: '900001', PatientName: 'Exemple^Alice', PatientBirthDate: '19500101', PatientSex: 'F' };
const CALIBRATED = { PatientID: '900002', PatientName: 'Fictif^Bruno', PatientBirthDate: '19600202', PatientSex: 'M' };
const UNRELATED = { PatientID: '900003', PatientName: 'Inventée^Chloé', PatientBirthDate: '19700303', PatientSex: 'F' };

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

/** Generates the demo's CT studies, of made-up patients, under a folder. */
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
