import type { Node } from '../node.js';
import { findPatients, type FoundStudy } from './find.js';
import { asksOf, type PullRequest } from './jobs.js';
import { isAskedFor, reasonToLeaveOut } from './select.js';

export interface OfferedStudy extends FoundStudy {
  /** It lies within the dates. */
  asked: boolean;
  series: (FoundStudy['series'][number] & { leftOut: string | null })[];
}

export interface LookedUp {
  patients: { ipp: string; studies: OfferedStudy[]; advice?: string }[];
  /** Why the archive probably has more. */
  problems: string[];
}

/** What the archive has of some patients, and what of it the request would pull. */
export async function lookUp(node: Node, request: PullRequest, who: string): Promise<LookedUp> {
  const asks = await asksOf(node, request);
  const { patients, problems } = await findPatients(
    node.config,
    node.store,
    { ipps: asks.map(({ ipp }) => ipp), peer: request.peer },
    who,
  );
  return {
    problems,
    patients: patients.map((patient, index) => ({
      ...patient,
      studies: patient.studies.map((study) => ({
        ...study,
        asked: isAskedFor(asks[index]!, study),
        series: study.series.map((one) => ({ ...one, leftOut: reasonToLeaveOut(one, one.images) })),
      })),
    })),
  };
}
