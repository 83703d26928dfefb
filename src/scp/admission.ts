import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import type { Caller, Rejection } from '../dimse/types.js';
import type { Wish } from '../scase/types.js';

export interface AllowRule {
  aeTitle?: string;
  /** An address, a CIDR range or a host name. */
  host?: string;
}

export interface AdmissionRules {
  aeTitle: string;
  /** Null admits any sender on loopback. */
  allow: AllowRule[] | 'any' | null;
  /** Further called AE titles, with what each asks for. */
  routes: Record<string, Wish>;
}

export type Verdict = { wish: Wish } | { rejection: Rejection; advice: string };

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  return host === 'localhost' || (isIP(host) !== 0 && LOOPBACK.check(host, familyOf(host)));
}

export function isHostPattern(host: string): boolean {
  const [address = '', prefix, ...rest] = host.split('/');
  if (prefix === undefined) return isIP(host) !== 0 || /^(?![\d.]+$)[\w.-]+$/.test(host);
  const bits = isIP(address) === 6 ? 128 : 32;
  return isIP(address) !== 0 && rest.length === 0 && /^\d+$/.test(prefix) && Number(prefix) <= bits;
}

async function addressesOf(host: string): Promise<BlockList> {
  const list = new BlockList();
  const [address = '', prefix] = host.split('/');
  if (prefix !== undefined) list.addSubnet(address, Number(prefix), familyOf(address));
  else {
    const found = await lookup(host, { all: true }).catch(() => {
      throw new Error(`The host ${host} in scp.allow cannot be looked up. Correct it, or give its IP address.`);
    });
    for (const entry of found) list.addAddress(entry.address, familyOf(entry.address));
  }
  return list;
}

/** Host names are looked up once, here, so that no association waits for a name server. */
export async function createGate({ aeTitle, allow, routes }: AdmissionRules): Promise<(caller: Caller) => Verdict> {
  const wishes = new Map<string, Wish>([[aeTitle, {}], ...Object.entries(routes)]);
  const rules = await Promise.all(
    (Array.isArray(allow) ? allow : []).map(async (rule) => ({
      aeTitle: rule.aeTitle,
      addresses: rule.host === undefined ? null : await addressesOf(rule.host),
    })),
  );
  const isAllowed = ({ callingAe, host }: Caller): boolean => {
    if (allow === 'any') return true;
    if (allow === null) return isLoopback(host);
    return rules.some(
      (rule) => (rule.aeTitle ?? callingAe) === callingAe && (rule.addresses?.check(host, familyOf(host)) ?? true),
    );
  };
  return (caller) => {
    if (!isAllowed(caller)) {
      return { rejection: 'calling-ae-not-recognized', advice: 'If it should send here, add it to scp.allow.' };
    }
    const wish = wishes.get(caller.calledAe);
    if (wish) return { wish };
    const known = [...wishes.keys()].join(' or ');
    return { rejection: 'called-ae-not-recognized', advice: `It called ${caller.calledAe}; this node is ${known}.` };
  };
}
