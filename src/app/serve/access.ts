import type { Store } from '../../store/store.js';
import { NotFoundError, UsageError } from '../errors.js';

export const MAX_NAME_LENGTH = 64;

/** A name as the audit log takes it, or null. */
export function plainName(typed: string): string | null {
  const name = typed
    .normalize('NFC')
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim();
  return name && name.length <= MAX_NAME_LENGTH ? name : null;
}

function checkedName(typed: string): string {
  const name = plainName(typed);
  if (name) return name;
  throw new UsageError(`Give the person's name, of up to ${MAX_NAME_LENGTH} characters.`);
}

/** `origin` is where the page is when `serve` runs. */
export function addLink(store: Store, typed: string, origin: string, who: string): { name: string; link: string } {
  const name = checkedName(typed);
  const token = store.links.add(name);
  if (!token)
    throw new UsageError(
      `${name} has a link already, which cannot be shown again. To make a new one, revoke it first.`,
    );
  store.audit.record(who, 'link-made', { name });
  return { name, link: `${origin}/?token=${token}` };
}

export const listLinks = ({ links }: Store): { name: string; madeAt: string }[] =>
  links.all().map(({ name, at }) => ({ name, madeAt: new Date(at).toISOString() }));

export function revokeLink(store: Store, typed: string, who: string): { name: string } {
  const name = checkedName(typed);
  if (!store.links.revoke(name))
    throw new NotFoundError(`${name} has no link. \`shoulderdb access list\` shows who has.`);
  store.audit.record(who, 'link-revoked', { name });
  return { name };
}
