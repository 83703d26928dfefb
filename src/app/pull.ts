import { setTimeout as sleep } from 'node:timers/promises';
import { writing } from '../pipeline/context.js';
import { judgeStudy } from '../pipeline/judge/study.js';
import type { Wish } from '../scase/types.js';
import { checkIpp } from '../scu/find.js';
import { explainMove, moveSeries } from '../scu/move.js';
import type { Peer } from '../scu/peer.js';
import { causeOf } from '../store/errors.js';
import { recoverSpool } from '../store/spool/recover.js';
import { findPatient, holdingsOf, type FoundStudy } from './find.js';
import { takePort } from './listening.js';
import type { Node } from './node.js';
import { peerOf } from './peers.js';

/** How long images may still come after the archive has said that it is done. */
const LATE_MS = 5000;
const POLL_MS = 50;

export interface PullRequest {
  ipps: string[];
  peer?: string;
  wish: Wish;
  who: string;
}

export interface PatientResult {
  ipp: string;
  outcome: 'complete' | 'already-filed' | 'not-found' | 'incomplete' | 'failed';
  expected: number;
  received: number;
  /** The CT folders of the patient's series. */
  filed: string[];
  held: number;
  problems: string[];
}

type Series = FoundStudy['series'][number];

/** Waits until the series has `expected` images and its associations have ended, or nothing more comes. */
async function awaitImages({ store }: Node, studyUid: string, seriesUid: string, expected: number): Promise<void> {
  for (let quietSince = Date.now(); Date.now() - quietSince < LATE_MS; await sleep(POLL_MS)) {
    const deliveries = store.transfers.ofStudy(studyUid).filter((delivery) => delivery.seriesUid === seriesUid);
    quietSince = deliveries.reduce((last, { lastAt }) => Math.max(last, lastAt), quietSince);
    const ended = deliveries.every(({ ending }) => ending !== null);
    if (ended && store.instances.countImages({ studyUid, seriesUid }) >= expected) return;
  }
}

async function fetchSeries(
  node: Node,
  peer: Peer,
  study: FoundStudy,
  series: Series,
  result: PatientResult,
): Promise<void> {
  const { aeTitle } = node.config.scp;
  const answer = await moveSeries(peer, aeTitle, study, series.uid);
  const problem = explainMove(answer, peer, aeTitle);
  if (problem) result.problems.push(problem);
  series.images ??= (answer.completed ?? 0) + (answer.warning ?? 0) + (answer.failed ?? 0) || null;
  if (series.images !== null) node.store.studies.list({ studyUid: study.uid, seriesUid: series.uid }, series.images);
  await awaitImages(node, study.uid, series.uid, problem ? 0 : (series.images ?? 1));
}

const isMissing = ({ images, stored, filedAs }: Series): boolean =>
  images === null ? filedAs.length === 0 : stored < images;

async function pullStudy(
  node: Node,
  peer: Peer,
  study: FoundStudy,
  request: PullRequest,
  result: PatientResult,
): Promise<void> {
  const { store } = node;
  const owner = store.processes.ownId;
  store.studies.claim(study.uid, owner, request.wish);
  try {
    for (const series of study.series) {
      if (series.images !== null) store.studies.list({ studyUid: study.uid, seriesUid: series.uid }, series.images);
      if (!isMissing(series)) continue;
      store.audit.record(request.who, 'pulled', { peer: peer.name, studyUid: study.uid, seriesUid: series.uid });
      await fetchSeries(node, peer, study, series, result).catch((error) => result.problems.push(causeOf(error)));
    }
    await writing(node, (context) => judgeStudy(context, study.uid));
  } finally {
    store.studies.release(study.uid, owner);
  }
  for (const series of study.series) {
    const { filedAs, stored } = await holdingsOf(store, study.uid, series.uid);
    const expected = series.images ?? stored;
    result.expected += expected;
    result.received += Math.min(stored, expected);
    result.filed.push(...filedAs);
    if (stored === 0 && result.problems.length === 0) {
      result.problems.push(
        `No image of a series arrived. Ask the PACS administrator where it sends ${node.config.scp.aeTitle}.`,
      );
    }
  }
  result.held += store.stacks.ofStudy(study.uid).filter(({ state }) => state === 'held').length;
}

async function pullPatient(node: Node, peer: Peer, ipp: string, request: PullRequest): Promise<PatientResult> {
  const result: PatientResult = { ipp, outcome: 'failed', expected: 0, received: 0, filed: [], held: 0, problems: [] };
  try {
    const studies = (await findPatient(node.config, node.store, peer, ipp))
      .map((study) => ({ ...study, series: study.series.filter(({ modality }) => modality === 'CT' || !modality) }))
      .filter(({ series }) => series.length > 0);
    if (studies.length === 0) return { ...result, outcome: 'not-found' };
    const before = studies.flatMap(({ series }) => series);
    const wasFiled = !before.some(isMissing) && before.some(({ filedAs }) => filedAs.length > 0);
    for (const study of studies) await pullStudy(node, peer, study, request, result);
    if (result.received < result.expected || result.problems.length > 0) {
      result.outcome = result.received === 0 ? 'failed' : 'incomplete';
    } else result.outcome = wasFiled ? 'already-filed' : 'complete';
  } catch (error) {
    result.problems.push(causeOf(error));
  }
  return { ...result, problems: [...new Set(result.problems)] };
}

/** Retrieves each patient's CT, and returns once it is filed, held or set aside. */
export async function pull(node: Node, request: PullRequest): Promise<{ patients: PatientResult[] }> {
  const ipps = [...new Set(request.ipps.map(checkIpp))];
  const peer = peerOf(node.config, request.peer);
  await writing(node, () => recoverSpool(node.store, node.log));
  const listening = await takePort(node, 0);
  try {
    const patients = [];
    for (const ipp of ipps) patients.push(await pullPatient(node, peer, ipp, request));
    return { patients };
  } finally {
    await listening?.close();
  }
}
