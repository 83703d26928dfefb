import { remapUid } from '../pipeline/anonymise/uids.js';
import { checkIpp, findStudies, type RemoteSeries, type RemoteStudy } from '../scu/find.js';
import type { Peer } from '../scu/peer.js';
import { readKey } from '../store/key.js';
import type { Store } from '../store/store.js';
import type { Config } from './config/schema.js';
import { peerOf } from './peers.js';

/** What the node has of a series. */
export interface Holdings {
  /** Its CT folders. */
  filedAs: string[];
  /** Different images, filed or spooled. */
  stored: number;
}

export interface FoundStudy extends RemoteStudy {
  series: (RemoteSeries & Holdings)[];
}

export async function holdingsOf(store: Store, studyUid: string, seriesUid: string): Promise<Holdings> {
  const key = await readKey(store.stateDir);
  const filedUid = key ? remapUid(key, seriesUid) : '';
  return {
    filedAs: store.cases.seriesWithUid(filedUid).map(({ folder }) => folder),
    stored: store.cases.countFiledSlices(filedUid) + store.instances.countImages({ studyUid, seriesUid }),
  };
}

export async function findPatient(config: Config, store: Store, peer: Peer, ipp: string): Promise<FoundStudy[]> {
  const found: FoundStudy[] = [];
  for (const study of await findStudies(peer, config.scp.aeTitle, ipp)) {
    const series = study.series.map(async (one) => ({ ...one, ...(await holdingsOf(store, study.uid, one.uid)) }));
    found.push({ ...study, series: await Promise.all(series) });
  }
  return found;
}

export interface FindResult {
  patients: { ipp: string; studies: FoundStudy[] }[];
}

export async function findPatients(
  config: Config,
  store: Store,
  ipps: string[],
  peerName?: string,
): Promise<FindResult> {
  const checked = ipps.map(checkIpp);
  const peer = peerOf(config, peerName);
  const patients = [];
  for (const ipp of checked) patients.push({ ipp, studies: await findPatient(config, store, peer, ipp) });
  return { patients };
}
