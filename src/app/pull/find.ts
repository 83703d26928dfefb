import { groupBy } from '../../common/lists.js';
import { Checksums } from '../../curate/verify/checksums.js';
import { checkSeries } from '../../curate/verify/series.js';
import { remapUid } from '../../pipeline/anonymise/uids.js';
import { sameIpp } from '../../scase/ipp.js';
import { checkIpp } from '../../scu/check-ipp.js';
import { findStudies, type RemoteSeries, type RemoteStudy } from '../../scu/find.js';
import type { Peer } from '../../scu/peer.js';
import type { SeriesRow } from '../../store/index/cases.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { peerOf } from '../config/peers.js';
import type { Config } from '../config/schema.js';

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

export interface FindResult {
  /** `advice` where nothing was found. */
  patients: { ipp: string; studies: FoundStudy[]; advice?: string }[];
}

const sumOfSlices = (rows: SeriesRow[]): number => rows.reduce((sum, { slices }) => sum + slices, 0);

export async function holdingsOf(
  store: Store,
  { uid, ipp }: Pick<RemoteStudy, 'uid' | 'ipp'>,
  seriesUid: string,
): Promise<Holdings> {
  const key = await readKey(store.stateDir);
  const rows = store.cases
    .seriesWithUid(key ? remapUid(key, seriesUid) : '')
    .filter((row) => sameIpp(store.cases.of(row).ipp, ipp));
  // A series that went to a case for each side counts once.
  const slicesIn = (some: SeriesRow[]): number =>
    Math.max(0, ...[...groupBy(some, ({ caseId }) => caseId).values()].map(sumOfSlices));
  const filed = slicesIn(rows.filter(({ adopted }) => !adopted));
  // Until they are judged, spooled images may be copies of the filed ones.
  const spooled = store.instances.sopUids({ studyUid: uid, seriesUid }, ipp, filed > 0).size;
  // Nothing is merged into an adopted series, so what has come since repeats its slices instead of adding to them.
  const stored = Math.max(filed + spooled, slicesIn(rows.filter(({ adopted }) => adopted)));
  return { filedAs: rows.map(({ folder }) => folder), stored };
}

/** Whether every filed slice of a series is still as it was filed. It reads them all. */
export async function isFiledSoundly(store: Store, folders: string[]): Promise<boolean> {
  const rows = folders.flatMap((folder) => store.cases.seriesNamed(folder) ?? []).filter(({ adopted }) => !adopted);
  for (const row of rows) {
    const faults = await checkSeries(
      store.dataDir,
      `${store.cases.of(row).path}/${row.folder}`,
      row,
      new Checksums(),
    ).catch(() => null);
    if (!faults || faults.some(({ kind }) => kind === 'missing' || kind === 'changed')) return false;
  }
  return true;
}

export function adviceOnNotFound({ name, ippWidth }: Peer, ipp: string): string {
  if (ippWidth !== undefined || !/^\d+$/.test(ipp)) return 'Check the IPP.';
  return `Check the IPP. If the PACS pads IPPs with leading zeros, set peers.${name}.ippWidth to their length.`;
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
  for (const ipp of checked) {
    const studies: FoundStudy[] = [];
    for (const study of await findStudies(peer, config.scp.aeTitle, ipp)) {
      const series = study.series.map(async (one) => ({ ...one, ...(await holdingsOf(store, study, one.uid)) }));
      studies.push({ ...study, series: await Promise.all(series) });
    }
    patients.push({ ipp, studies, advice: studies.length > 0 ? undefined : adviceOnNotFound(peer, ipp) });
  }
  return { patients };
}
