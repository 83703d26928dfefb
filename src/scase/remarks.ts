// What the node itself says of a series on its readme line, between the slice count and the operator's note.
import type { Findings, SeriesClass, Side } from './types.js';

export interface Remarkable {
  /** What makes it a computed copy, in words. */
  derivation: string[];
  findings: Findings;
  /** The case's side. */
  side: Side;
  seriesClass: SeriesClass;
}

const SEPARATOR = '; ';

/** Each remark is a few words of our own, without a semicolon or a square bracket. */
export function remarksOn({ derivation, findings, side, seriesClass }: Remarkable): string[] {
  const heads = (findings.shoulders.heads ?? []).filter((head) => side === 'both' || head.side === side);
  const isPreopShoulder = seriesClass.anatomy === 'shoulder' && seriesClass.stage === 'preop';
  return [
    ...derivation,
    ...(seriesClass.stage === 'preop' && heads.some(({ contrast }) => contrast) ? ['contrast in the joint'] : []),
    ...(isPreopShoulder && heads.some(({ metal }) => metal === 'hardware') ? ['anchors, screws, nail or plate'] : []),
  ];
}

/** The brackets tell a reader where the node's words end and a person's begin. */
export const bracketed = (remarks: string[]): string => (remarks.length > 0 ? `[${remarks.join(SEPARATOR)}]` : '');

/** Takes these remarks out of a text. What people wrote stays, even between the brackets. */
export function withoutRemarks(text: string, remarks: string[]): string {
  return text
    .replace(/\[([^[\]]*)\] ?/g, (whole, inside: string) => {
      const parts = inside.split(';').map((part) => part.trim());
      const theirs = parts.filter((part) => !remarks.includes(part));
      return theirs.length === parts.length ? whole : theirs.length > 0 ? `${bracketed(theirs)} ` : '';
    })
    .trim();
}
