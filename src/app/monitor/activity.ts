import type { AuditAction, AuditEntry } from '../../store/audit.js';

export interface Activity {
  at: string;
  who: string;
  action: AuditAction;
  text: string;
}

const counted = (count: unknown, noun: string): string => `${String(count)} ${noun}${count === 1 ? '' : 's'}`;

function placeOf(what: unknown): string {
  const { case: id, label } = what as { case: string; label?: string | null };
  return label ? `${id} label ${label}` : id;
}

function amendment({ from, to }: AuditEntry): string {
  const [before, after] = [from, to] as [{ case: string; side: string }, { case: string; side: string }];
  const moved = placeOf(from) === placeOf(to) ? '' : ` to ${placeOf(to)}`;
  const turned = before.case === after.case && before.side !== after.side;
  return `Amended ${placeOf(from)}${moved}${turned ? `; the side is now ${after.side}` : ''}.`;
}

const WORDS: Record<AuditAction, (entry: AuditEntry) => string> = {
  received: ({ images, ending }) =>
    `Received ${counted(images, 'image')}${ending === 'broken' ? '; then the transfer broke off' : ''}.`,
  searched: ({ peer, studies }) =>
    `Searched ${String(peer)}, and found ${String(studies)} ${studies === 1 ? 'study' : 'studies'}.`,
  pulled: ({ peer }) => `Asked ${String(peer)} for a series.`,
  filed: (entry) =>
    `${entry.merged ? 'Added late images to' : 'Filed'} ${placeOf(entry)} (${counted(entry.slices, 'slice')}).`,
  held: ({ stack, reason }) => `Held series ${String(stack)}: ${String(reason)}`,
  'set-aside': ({ stack, reason }) => `Set aside series ${String(stack)}: ${String(reason)}`,
  discarded: ({ stack, slices }) => `Discarded series ${String(stack)} (${counted(slices, 'slice')}).`,
  erased: ({ stack }) => `Erased the originals of discarded series ${String(stack)}.`,
  expired: ({ stack }) => `Deleted set-aside series ${String(stack)}, as its time was up.`,
  rekeyed: () => 'Gave up the lost key for a new one.',
  adopted: (entry) => `Adopted ${placeOf(entry)} with ${(entry.labels as string[]).length} series.`,
  amended: amendment,
  checked: (entry) => `${entry.confirmed ? 'Confirmed' : 'Took back the confirmation of'} ${placeOf(entry)}.`,
  'link-made': ({ name }) => `Made a personal link for ${String(name)}.`,
  'link-revoked': ({ name }) => `Revoked the link of ${String(name)}.`,
  undone: (entry) => `Took back the filing of ${placeOf(entry)}.`,
  restored: ({ stack, slices }) => `Restored series ${String(stack)} (${counted(slices, 'slice')}).`,
  exported: (entry) =>
    `Exported ${(entry.labels as string[]).length} series of ${String(entry.case)} as ${String(entry.format)}.`,
  removed: (entry) => `Removed ${placeOf(entry)} (${counted(entry.files, 'file')}).`,
};

/** A line of the audit log, in plain words. */
export function activityOf(entry: AuditEntry): Activity {
  const { at, who, action } = entry;
  return { at, who, action, text: WORDS[action](entry) };
}
