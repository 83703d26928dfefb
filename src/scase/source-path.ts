import type { Group, Wish } from './types.js';

const SIDE = /_([RL])$/;
/** `918819`, `IPP918819_R`, `918819_Dupont_R`; not `2024-03-12`. */
const NUMBERED = /^(?:IPP[ _-]?)?(\d{4,})(?:[_ ]\D.*)?$/is;

function groupOf(name: string, parent = ''): Group | undefined {
  if (/^TSA-update-\d/i.test(name)) return 'P';
  if (/^N-update-\d/i.test(name)) return 'N';
  return /^pending$/i.test(name) && (parent === 'P' || parent === 'N') ? parent : undefined;
}

/**
 * What the folders and zips around a file ask for, outermost first. Those before `given` lie above the path that the
 * operator gave, where a mere `_R` may be anybody's.
 */
export function wishOfPath(folders: string[], given = 0): Wish {
  const names = folders.map((name) => name.replace(/\.zip$/i, ''));
  const groups = names.map((name, index) => groupOf(name, names[index - 1]));
  const batch = groups.findLastIndex(Boolean);
  const below = names.slice(batch + 1);
  const numbered = below.filter(
    (name, index) => NUMBERED.test(name) && (SIDE.test(name) || (batch >= 0 && index === 0)),
  );
  const sided = [...numbered, ...(batch >= 0 ? below : names.slice(given))].find((name) => SIDE.test(name));

  const wish: Wish = {};
  if (batch >= 0) wish.group = groups[batch];
  if (sided) wish.side = sided.endsWith('R') ? 'right' : 'left';
  if (numbered[0]) wish.folderIpp = NUMBERED.exec(numbered[0])?.[1];
  return wish;
}
