import type { Attributes } from '../../dicom/dictionary.js';
import type { Association } from '../../dimse/client/association.js';
import { PATIENT_ROOT, STUDY_ROOT, type Model } from '../../dimse/client/query.js';
import type { Match } from '../archive.js';
import type { DimsePeer } from '../peer.js';

export const modelsOf = ({ root }: DimsePeer): Model[] =>
  root ? [root === 'study' ? STUDY_ROOT : PATIENT_ROOT] : [STUDY_ROOT, PATIENT_ROOT];

/** The first model in which the archive accepted a service. With none, the request says that it is not offered. */
export const modelFor = (association: Association, peer: DimsePeer, service: keyof Model): Model =>
  modelsOf(peer).find((model) => association.accepted(model[service])) ?? modelsOf(peer)[0]!;

/**
 * An identifier. In Patient Root it names the patient too. Its character set is the plainest that holds its text, since
 * the plainest is the most widely understood.
 */
export function identifierOf({ characterSet }: DimsePeer, model: Model, keys: Match, ipp?: string): Attributes {
  const all = model === PATIENT_ROOT && ipp !== undefined ? { ...keys, PatientID: ipp } : keys;
  const text = Object.values(all).join('');
  if (/^[ -~]*$/.test(text)) return { ...all, SpecificCharacterSet: characterSet };
  return {
    ...all,
    SpecificCharacterSet: /^[ -ÿ]*$/.test(text) && characterSet !== 'ISO_IR 192' ? 'ISO_IR 100' : 'ISO_IR 192',
  };
}
