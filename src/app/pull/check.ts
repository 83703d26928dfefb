import { lookup } from 'node:dns/promises';
import { randomUid } from '../../dicom/uids.js';
import { formatStatus, Status } from '../../dimse/status.js';
import type { Answer } from '../../dimse/types.js';
import { createGate, isLoopback } from '../../scp/admission.js';
import type { Wanted } from '../../scu/archive.js';
import { REFUSALS } from '../../scu/dimse/archive.js';
import { echo } from '../../scu/dimse/echo.js';
import { badStatus, explainMove } from '../../scu/dimse/explain.js';
import { move, retrieverOf } from '../../scu/dimse/move.js';
import { quoteOf } from '../../scu/explain.js';
import { NOBODY, tryQuery } from '../../scu/open.js';
import { isWeb, type DimsePeer, type WebPeer } from '../../scu/peer.js';
import { causeOf } from '../../store/errors.js';
import { peerOf } from '../config/peers.js';
import type { Node } from '../node.js';
import { takePort } from '../serve/listening.js';

/** No study has these UIDs, so the check moves no image. */
const nothing = (): Wanted => ({ study: { uid: randomUid(), ipp: NOBODY }, seriesUid: randomUid() });

export interface CheckStep {
  step: string;
  outcome: 'ok' | 'failed' | 'unknown' | 'skipped';
  message: string;
}

type Verdict = string | Omit<CheckStep, 'step'>;

async function checkPort(node: Node, peer: DimsePeer): Promise<Verdict> {
  const { scp } = node.config;
  const { address } = await lookup(peer.host);
  if (isLoopback(scp.host) && !isLoopback(address)) {
    throw new Error(
      `scp.host is ${scp.host}, which only this machine can reach. Set it to 0.0.0.0 and fill in scp.allow, or set peers.${peer.name}.get.`,
    );
  }
  if (!('wish' in (await createGate(scp))({ callingAe: peer.aeTitle, calledAe: scp.aeTitle, host: address }))) {
    return {
      outcome: 'unknown',
      message: `scp.allow does not admit ${peer.aeTitle} at ${address}. Add it, unless the PACS sends under another title or address.`,
    };
  }
  const listening = await takePort(node, 0);
  await listening?.close();
  if (peer.tls && !scp.tls) {
    return {
      outcome: 'unknown',
      message: `Queries use TLS, but port ${scp.port} does not, so moved images would travel unencrypted. Set scp.tls, or peers.${peer.name}.get.`,
    };
  }
  return `Port ${scp.port} ${listening ? 'can be opened' : 'is open'}, and ${peer.aeTitle} may send to it${scp.tls ? ', over TLS only' : ''}.`;
}

/** Some archives answer A900 for a study that they do not have. */
const isRefusal = ({ status }: Answer): boolean => REFUSALS.includes(status) && status !== Status.DoesNotMatchSopClass;

async function checkMove(peer: DimsePeer, aeTitle: string): Promise<Verdict> {
  const answer = await move(peer, aeTitle, nothing());
  if (answer.status === Status.MoveDestinationUnknown)
    throw new Error(explainMove(answer, retrieverOf(peer), aeTitle)!);
  if (isRefusal(answer)) throw badStatus(retrieverOf(peer), aeTitle, 'move', answer);
  return {
    outcome: 'unknown',
    message: `It takes C-MOVE requests. Only a pull shows whether its images reach ${aeTitle}.`,
  };
}

async function checkGet(peer: DimsePeer, aeTitle: string): Promise<Verdict> {
  const store = (): never => {
    throw new Error('No image was asked for.');
  };
  const answer = await move(peer, aeTitle, nothing(), { store });
  if (answer.status === Status.Success) return 'It takes C-GET requests, so --get should work.';
  if (isRefusal(answer)) throw badStatus(retrieverOf(peer), aeTitle, 'get', answer);
  return {
    outcome: 'unknown',
    message: `It offers C-GET, but refused the trial (status ${formatStatus(answer.status)}), perhaps only since it names no real study. A pull with --get will tell.${quoteOf(peer, answer.comment)}`,
  };
}

function checkPrivacy({ url, name }: WebPeer): Verdict {
  const { protocol, hostname } = new URL(url);
  if (protocol === 'https:') return 'It is reached over TLS.';
  if (isLoopback(hostname.replace(/^\[|\]$/g, ''))) return 'It is on this machine.';
  return {
    outcome: 'unknown',
    message: `Images and credentials would travel unencrypted. Give peers.${name}.url with https.`,
  };
}

/** Tries each thing that a pull needs. A way of retrieving that the peer is not set to use cannot fail the check. */
export async function checkSetUp(node: Node, name?: string): Promise<{ peer: string; steps: CheckStep[] }> {
  const peer = peerOf(node.config, name);
  const { aeTitle } = node.config.scp;
  const steps: CheckStep[] = [];
  const attempt = async (step: string, isNeeded: boolean, check: () => Promise<Verdict>): Promise<void> => {
    const verdict = await check().catch((error: unknown): Verdict => ({
      outcome: isNeeded ? 'failed' : 'skipped',
      message: causeOf(error),
    }));
    steps.push({ step, ...(typeof verdict === 'string' ? { outcome: 'ok', message: verdict } : verdict) });
  };
  const query = (): Promise<string> => tryQuery(peer, aeTitle).then(() => 'It answers queries.');
  if (isWeb(peer)) {
    await attempt('query', true, query);
    await attempt('tls', false, () => Promise.resolve(checkPrivacy(peer)));
    return { peer: peer.name, steps };
  }
  await attempt('echo', true, async () => `${peer.aeTitle} answered in ${(await echo(peer, aeTitle)).ms} ms.`);
  if (steps[0]!.outcome === 'ok') {
    await attempt('query', true, query);
    await attempt('move', !peer.get, () => checkMove(peer, aeTitle));
    await attempt('get', peer.get === true, () => checkGet(peer, aeTitle));
  }
  await attempt('our port', !peer.get, () => checkPort(node, retrieverOf(peer)));
  return { peer: peer.name, steps };
}
