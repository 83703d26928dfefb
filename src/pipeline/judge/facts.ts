import { groupBy } from '../../common/lists.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { ippKey, sameIpp } from '../../scase/ipp.js';
import { union } from '../../scase/matching/sides.js';
import type { Candidate, Case, Identity, StudyFacts, Wish } from '../../scase/types.js';
import type { Delivery } from '../../store/index/transfers.js';
import { patientHash, studyHash } from '../../store/key.js';
import type { Writing } from '../context.js';
import { isOtherNameThanCase } from './other-name.js';

/** One patient's part of a study: all of it, unless something is wrong. */
export interface Subject {
  studyUid: string;
  ipp: string;
  /** Who one series says that the patient is, where that matters more than what the study's others say. */
  patient?: Partial<Identity>;
  /** The patient's names in the series that are being placed. */
  names?: string[];
}

/** A series that is sent again to another route follows that one. Series that went to a route for each side ask for both. */
function wishOfRoutes(deliveries: Delivery[]): Wish {
  const merged = (some: Delivery[]): Wish => some.reduce<Wish>((wish, { origin }) => ({ ...wish, ...origin.wish }), {});
  const side = union(
    [...groupBy(deliveries, ({ seriesUid }) => seriesUid).values()].map((own) => merged(own).side ?? null),
  );
  return { ...merged(deliveries), ...(side && { side }) };
}

/** Whether a series of the study was removed. */
export const hadRemoval = ({ key, marker }: Writing['tree'], studyUid: string): boolean =>
  marker.removed.includes(studyHash(key, remapUid(key, studyUid)));

/** Gathers what case matching needs from the index. */
export function factsOf(
  { store, tree, intake }: Pick<Writing, 'store' | 'tree' | 'intake'>,
  subject: Subject,
  candidates: Candidate[],
): StudyFacts {
  const { studyUid, ipp } = subject;
  const instances = store.instances.ofStudy(studyUid);
  const own = instances.filter((instance) => sameIpp(instance.ipp, ipp));
  const known = (field: keyof Identity): string =>
    subject.patient?.[field] || (own.find((instance) => instance[field])?.[field] ?? '');

  const filed = store.cases.seriesOfStudy(remapUid(tree.key, studyUid));
  const ipps = [...instances, ...filed.map((series) => store.cases.of(series))].map((holder) => ippKey(holder.ipp));
  const cases = ipp ? store.cases.ofPatient(ipp) : [];
  const isOtherwiseNamed = (scase: Case): boolean =>
    [...new Set(subject.names)].some((name) => isOtherNameThanCase(store.cases, tree.key, name, scase));

  return {
    patient: { ipp, issuer: known('issuer'), birthDate: known('birthDate'), sex: known('sex') },
    sharedWithAnotherPatient: new Set(ipps.filter(Boolean)).size > 1,
    removed: tree.marker.removed.includes(patientHash(tree.key, ipp)) || hadRemoval(tree, studyUid),
    // The operator speaks last, and so wins over the routes.
    wish: { ...wishOfRoutes(store.transfers.ofStudy(studyUid)), ...store.studies.wish(studyUid) },
    defaultGroup: intake.group,
    cases,
    otherwiseNamed: cases.filter(isOtherwiseNamed).map(({ id }) => id),
    filed: filed.filter(({ caseId }) => cases.some(({ id }) => id === caseId)),
    candidates,
  };
}
