import type { Attributes } from '../dicom/dictionary.js';
import type { Association } from '../dimse/client/association.js';
import type { Remote } from '../dimse/client/connection.js';
import { PATIENT_ROOT, STUDY_ROOT, type Model } from '../dimse/client/query.js';

/** An archive, under the name that the configuration gives it. */
export interface Peer extends Remote {
  name: string;
  root?: 'study' | 'patient';
  characterSet?: string;
  ippWidth?: number;
}

/** A peer with the manners that pulls keep towards it. config/shoulderdb.yaml explains each. */
export interface Archive extends Peer {
  get: boolean;
  parallel: number;
  pauseSeconds: number;
  hours?: string;
  retries: number;
  lateSeconds: number;
}

export const modelsOf = ({ root }: Peer): Model[] =>
  root ? [root === 'study' ? STUDY_ROOT : PATIENT_ROOT] : [STUDY_ROOT, PATIENT_ROOT];

/** The first model in which the archive accepted a service. With none, the request says that it is not offered. */
export const modelFor = (association: Association, peer: Peer, service: keyof Model): Model =>
  modelsOf(peer).find((model) => association.accepted(model[service])) ?? modelsOf(peer)[0]!;

/** An IPP as a key, in the plainest character set that holds it, since the plainest is the most widely understood. */
export function textKeys({ characterSet }: Peer, PatientID: string): Attributes {
  if (/^[ -~]*$/.test(PatientID)) return { PatientID, SpecificCharacterSet: characterSet };
  return {
    PatientID,
    SpecificCharacterSet: /^[ -ÿ]*$/.test(PatientID) && characterSet !== 'ISO_IR 192' ? 'ISO_IR 100' : 'ISO_IR 192',
  };
}

/** The unique keys of a study and of every level above it. */
export const parentKeys = (peer: Peer, model: Model, study: { uid: string; ipp: string }): Attributes => ({
  ...(model === PATIENT_ROOT ? textKeys(peer, study.ipp) : {}),
  StudyInstanceUID: study.uid,
});
