import { groupBy } from '../../common/lists.js';
import { loggable } from '../../pipeline/anonymise/clean-text.js';
import { ippKey } from '../../scase/ipp.js';
import type { Archive } from '../../scu/archive.js';
import { checkIpp } from '../../scu/check-ipp.js';
import {
  listSeries,
  listStudies,
  namesOne,
  type Criteria,
  type RemoteSeries,
  type RemoteStudy,
} from '../../scu/find.js';
import { openArchive } from '../../scu/open.js';
import type { Store } from '../../store/store.js';
import { peerOf } from '../config/peers.js';
import type { Config } from '../config/schema.js';
import { UsageError } from '../errors.js';
import { holdingsOf, type Holdings } from './holdings.js';
import { adviceOnNotFound, namesDifferFor, twoPeople } from './people.js';
import { checkDescription, isCt, isDescribed } from './select.js';
import { parseDates } from './worklist/dates.js';

export interface FoundStudy extends RemoteStudy {
  series: (RemoteSeries & Holdings)[];
}

export interface FoundPatient {
  ipp: string;
  studies: FoundStudy[];
  /** Where nothing was found, or two people were. */
  advice?: string;
}

export interface FindResult {
  patients: FoundPatient[];
  /** Why the archive probably has more. */
  problems: string[];
  /** What else may keep a study out of the result. */
  notices: string[];
}

export interface FindRequest {
  /** Without any, all patients are searched. */
  ipps: string[];
  date?: string;
  description?: string;
  accession?: string;
  /** Without IPPs: also the studies that have no CT. */
  all?: boolean;
  peer?: string;
}

const NO_IPP = 'Some of the studies have no usable patient number, and are left out. Have them corrected on the PACS.';

function criteriaOf({ ipps, date, description, accession, all }: FindRequest): Criteria {
  if (ipps.length === 0 && (date ?? description ?? accession) === undefined)
    throw new UsageError('Say what to find: IPPs, --date, --description or --accession.');
  if (description !== undefined) checkDescription(description);
  if (accession !== undefined && !/^[^*?\\\p{Cc}]{1,64}$/u.test(accession.trim()))
    throw new UsageError('--accession takes one whole accession number, without *, ? or \\.');
  return {
    dates: date === undefined ? undefined : parseDates(date),
    accession: accession?.trim(),
    modality: ipps.length === 0 && accession === undefined && !all ? 'CT' : undefined,
  };
}

/** The description is matched here, since archives heed case and accents. */
async function findOnce(archive: Archive, store: Store, criteria: Criteria, description?: string): Promise<FindResult> {
  const { peer } = archive;
  const { studies, all, problems, notices, others } = await archive.searching(async (search) => {
    const listing = await listStudies(archive, search, criteria);
    const described = listing.studies.filter((study) => isDescribed(study, description));
    for (const study of described) await listSeries(archive, search, study);
    return {
      ...listing,
      all: listing.studies,
      studies: described.filter(({ series, problem }) => !criteria.modality || problem || series.some(isCt)),
    };
  });
  const found: FoundStudy[] = [];
  for (const study of studies.filter(({ ipp }) => namesOne(ipp))) {
    const series = study.series.map(async (one) => ({ ...one, ...(await holdingsOf(store, study, one.uid)) }));
    found.push({ ...study, series: await Promise.all(series) });
  }
  const byIpp = groupBy(all, ({ ipp }) => ippKey(ipp));
  const patients: FoundPatient[] = [];
  for (const own of groupBy(found, ({ ipp }) => ippKey(ipp)).values()) {
    const { ipp } = own[0];
    const advice = twoPeople(peer, byIpp.get(ippKey(ipp))!, await namesDifferFor(store, ipp)) ?? undefined;
    patients.push({ ipp: criteria.ipp ?? ipp, studies: own, advice });
  }
  if (criteria.ipp !== undefined && patients.length === 0) {
    const isNarrowed = (criteria.dates ?? criteria.accession ?? description) !== undefined;
    patients.push({ ipp: criteria.ipp, studies: [], advice: adviceOnNotFound(peer, criteria.ipp, others, isNarrowed) });
  }
  const blank = description === undefined ? 0 : all.filter((study) => study.description === '').length;
  if (blank > 0) notices.push(`${blank} other studies have no description, and are left out.`);
  if (criteria.ipp === undefined && all.length === 0 && criteria.dates && criteria.dates.from !== criteria.dates.to)
    notices.push('If the PACS should have some, it may not match ranges of dates. Try a single day.');
  return {
    patients,
    notices,
    problems: [
      ...problems,
      ...studies.flatMap(({ problem }) => problem ?? []),
      ...(found.length < studies.length ? [NO_IPP] : []),
    ],
  };
}

/** Searches an archive, and records that. The record holds no IPP and no accession number. */
export async function findPatients(
  config: Config,
  store: Store,
  request: FindRequest,
  who: string,
): Promise<FindResult> {
  const [criteria, ipps, { description }] = [criteriaOf(request), request.ipps.map(checkIpp), request];
  const archive = openArchive(peerOf(config, request.peer), config.scp.aeTitle);
  const results: FindResult[] = [];
  try {
    for (const ipp of ipps.length > 0 ? ipps : [undefined])
      results.push(await findOnce(archive, store, { ...criteria, ipp }, description));
  } finally {
    store.audit.record(who, 'searched', {
      ...{
        peer: archive.peer.name,
        ipps: ipps.length,
        dates: criteria.dates,
        description: description && loggable(description),
      },
      byAccession: criteria.accession !== undefined,
      studies: results.flatMap(({ patients }) => patients.flatMap(({ studies }) => studies)).length,
    });
  }
  return {
    patients: results.flatMap(({ patients }) => patients),
    problems: [...new Set(results.flatMap(({ problems }) => problems))],
    notices: [...new Set(results.flatMap(({ notices }) => notices))],
  };
}
