import { lookup } from 'node:dns/promises';
import { randomUid } from '../../dicom/uids.js';
import { Status } from '../../dimse/status.js';
import { createGate, isLoopback } from '../../scp/admission.js';
import { echo } from '../../scu/echo.js';
import { findStudies } from '../../scu/find.js';
import { explainMove, moveSeries } from '../../scu/move.js';
import type { Archive } from '../../scu/peer.js';
import { causeOf } from '../../store/errors.js';
import { peerOf } from '../config/peers.js';
import type { Node } from '../node.js';
import { takePort } from '../serve/listening.js';

/** No patient has this number, and no study these UIDs, so the check moves no image. */
const NOBODY = 'SHOULDERDB-CHECK';
const noStudy = (): Parameters<typeof moveSeries>[2] => ({
  uid: randomUid(),
  ipp: NOBODY,
  patientName: '',
  date: '',
  description: '',
  series: [],
});

export interface CheckStep {
  step: string;
  outcome: 'ok' | 'failed' | 'unknown' | 'skipped';
  message: string;
}

type Verdict = string | Omit<CheckStep, 'step'>;

async function checkPort(node: Node, peer: Archive): Promise<Verdict> {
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

async function checkMove(peer: Archive, aeTitle: string): Promise<Verdict> {
  const answer = await moveSeries(peer, aeTitle, noStudy(), randomUid());
  if (answer.status === Status.MoveDestinationUnknown) throw new Error(explainMove(answer, peer, aeTitle)!);
  return {
    outcome: 'unknown',
    message: `It takes C-MOVE requests. Only a pull shows whether its images reach ${aeTitle}.`,
  };
}

async function checkGet(peer: Archive, aeTitle: string): Promise<Verdict> {
  const store = (): never => {
    throw new Error('No image was asked for.');
  };
  await moveSeries(peer, aeTitle, noStudy(), randomUid(), { store });
  return 'It takes C-GET requests, so --get will work.';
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
  await attempt('echo', true, async () => `${peer.aeTitle} answered in ${(await echo(peer, aeTitle)).ms} ms.`);
  if (steps[0]!.outcome === 'ok') {
    await attempt('query', true, () => findStudies(peer, aeTitle, NOBODY).then(() => 'It answers queries.'));
    await attempt('move', !peer.get, () => checkMove(peer, aeTitle));
    await attempt('get', peer.get, () => checkGet(peer, aeTitle));
  }
  await attempt('our port', !peer.get, () => checkPort(node, peer));
  return { peer: peer.name, steps };
}
