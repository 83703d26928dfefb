import { ippKey, sameIpp } from '../../scase/ipp.js';
import type { Candidate, Identity, StudyFacts, Wish } from '../../scase/types.js';
import { patientHash, studyHash } from '../../store/key.js';
import { remapUid } from '../anonymise/uids.js';
import type { Writing } from '../context.js';

/** One patient's part of a study: all of it, unless something is wrong. */
export interface Subject {
  studyUid: string;
  ipp: string;
}

/** Gathers what case matching needs from the index. */
export function factsOf(
  { store, tree, intake }: Pick<Writing, 'store' | 'tree' | 'intake'>,
  subject: Subject,
  candidates: Candidate[],
): StudyFacts {
  const { studyUid, ipp } = subject;
  const instances = store.instances.ofStudy(studyUid);
  const own = instances.filter((instance) => sameIpp(instance.ipp, ipp));
  const known = (field: keyof Identity): string => own.find((instance) => instance[field])?.[field] ?? '';

  const filed = store.cases.seriesOfStudy(remapUid(tree.key, studyUid));
  const ipps = [...instances, ...filed.map((series) => store.cases.of(series))].map((holder) => ippKey(holder.ipp));
  const cases = ipp ? store.cases.ofPatient(ipp) : [];

  // The operator speaks last, and so wins over the routes.
  const wishes = [...store.transfers.ofStudy(studyUid).map(({ origin }) => origin.wish), store.studies.wish(studyUid)];
  return {
    patient: { ipp, issuer: known('issuer'), birthDate: known('birthDate'), sex: known('sex') },
    sharedWithAnotherPatient: new Set(ipps.filter(Boolean)).size > 1,
    removed: [patientHash(tree.key, ipp), studyHash(tree.key, remapUid(tree.key, studyUid))].some((hash) =>
      tree.marker.removed.includes(hash),
    ),
    wish: wishes.reduce<Wish>((merged, wish) => ({ ...merged, ...wish }), {}),
    defaultGroup: intake.group,
    cases,
    filed: filed.filter(({ caseId }) => cases.some(({ id }) => id === caseId)),
    candidates,
  };
}
