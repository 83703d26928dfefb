import { SopClass, Syntax, SYNTAXES } from '../../dicom/uids.js';
import type { AnsweredContext, AssociateReject, ProposedContext } from '../library.js';
import type { Rejection, Session } from '../types.js';
import { ContextResult } from '../wire/pdu.js';
import { isStorageClass } from '../wire/sop-classes.js';

export type Service = 'echo' | 'store' | 'find' | 'move';
export type Refusal = Rejection | 'unknown-context' | 'unknown-version' | 'too-many-associations' | 'internal-error';

/** PS3.8 table 9-21. Result 1 is permanent; 2 invites another try. */
export const REJECTS: Record<Refusal, AssociateReject> = {
  'calling-ae-not-recognized': { result: 1, source: 1, reason: 3 },
  'called-ae-not-recognized': { result: 1, source: 1, reason: 7 },
  'unknown-context': { result: 1, source: 1, reason: 2 },
  'unknown-version': { result: 1, source: 2, reason: 2 },
  'too-many-associations': { result: 2, source: 3, reason: 2 },
  'internal-error': { result: 2, source: 1, reason: 1 },
};

const SERVICES = new Map<string, Service>([
  [SopClass.Verification, 'echo'],
  [SopClass.PatientRootFind, 'find'],
  [SopClass.StudyRootFind, 'find'],
  [SopClass.PatientRootMove, 'move'],
  [SopClass.StudyRootMove, 'move'],
]);

const uidsOf = (lossy: boolean): string[] => SYNTAXES.filter((each) => each.lossy === lossy).map(({ uid }) => uid);

/**
 * Tiers, best first. Within one the sender's order decides, since senders lead with the syntax that they hold. Big
 * endian is the exception: toolkits list it ahead of implicit VR, though hardly anything is stored in it.
 */
const STORAGE_TIERS: string[][] = [
  uidsOf(false).filter((uid) => uid !== Syntax.ExplicitBig),
  [Syntax.ExplicitBig],
  uidsOf(true),
];
const QUERY_TIERS: string[][] = [[Syntax.ExplicitLittle], [Syntax.ImplicitLittle]];

export function serviceOf(sopClassUid: string): Service | undefined {
  return SERVICES.get(sopClassUid) ?? (isStorageClass(sopClassUid) ? 'store' : undefined);
}

export function answerContext(proposed: ProposedContext, session: Session): AnsweredContext {
  const { id, sopClassUid, transferSyntaxes } = proposed;
  const refused = { id, sopClassUid, transferSyntax: Syntax.ImplicitLittle };
  const service = serviceOf(sopClassUid);
  if (!service || (service !== 'echo' && !session[service])) {
    return { ...refused, result: ContextResult.SopClassNotSupported };
  }
  for (const tier of service === 'find' || service === 'move' ? QUERY_TIERS : STORAGE_TIERS) {
    const transferSyntax = transferSyntaxes.find((uid) => tier.includes(uid));
    if (transferSyntax) return { id, sopClassUid, transferSyntax, result: ContextResult.Accepted };
  }
  return { ...refused, result: ContextResult.SyntaxesNotSupported };
}
