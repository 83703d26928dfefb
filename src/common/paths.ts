// The one place that takes paths of the file system apart and compares them. Tests pass `path.win32` as `system`.
// Places in the tree, as the index holds them, have forward slashes on every system and are not paths in this sense.
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import path, { type PlatformPath } from 'node:path';

/** Windows takes either slash between folders. Elsewhere a backslash is part of a name. */
export const withSlashes = (given: string, system: PlatformPath = path): string => given.replaceAll(system.sep, '/');

/** The names of a path's folders and file, outermost first. */
export const partsOf = (given: string, system: PlatformPath = path): string[] =>
  withSlashes(given, system).split('/').filter(Boolean);

/** The names that lead from `outer` down to `inner`, or null where `inner` lies elsewhere, as on another drive. */
export function partsBelow(inner: string, outer: string, system: PlatformPath = path): string[] | null {
  const [own, above] = [partsOf(system.resolve(inner), system), partsOf(system.resolve(outer), system)];
  const plain = (name = ''): string => (system.sep === '\\' ? name.toLowerCase() : name);
  return above.every((name, index) => plain(name) === plain(own[index])) ? own.slice(above.length) : null;
}

/** By the names alone. A folder is within itself. */
export const isWithin = (inner: string, outer: string, system: PlatformPath = path): boolean =>
  partsBelow(inner, outer, system) !== null;

/** A folder and each one above it, innermost first. */
export function foldersUpFrom(folder: string, system: PlatformPath = path): string[] {
  const parent = system.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent, system)];
}

/** The absolute path through links, as far as it exists. A drive that is not there has no part that does. */
export function realPath(given: string): string {
  const absolute = path.resolve(given);
  const there = foldersUpFrom(absolute).find((folder) => existsSync(folder));
  return there === undefined ? absolute : path.join(realpathSync(there), path.relative(there, absolute));
}

/** As `isWithin`, through links. */
export const liesIn = (inner: string, outer: string): boolean => isWithin(realPath(inner), realPath(outer));

/** Resolves a path that no shell has seen, so a leading `~` still stands for the home folder. */
export function resolveFrom(folder: string, given: string, system: PlatformPath = path, home = homedir()): string {
  return system.resolve(folder, /^~($|\/)/.test(withSlashes(given, system)) ? home + given.slice(1) : given);
}

const MOUNT = 'Mount it, and give the folder where it is mounted, such as /mnt/lab';

/** Why a path would not lead where its writer meant, and what to write instead. Null for a sound one. */
export function faultOfPath(given: string, system: PlatformPath = path): string | null {
  const isWindows = system.sep === '\\';
  if (!isWindows && /^[a-z]:/i.test(given))
    return `names a Windows drive, which this system does not have. If it is a share: ${MOUNT.toLowerCase()}`;
  // Two slashes are also a roundabout way to write one, so they pass where they lead somewhere.
  if (!isWindows && (given.startsWith('\\') || (given.startsWith('//') && !existsSync(given))))
    return `names a Windows share, which this system cannot open by that name. ${MOUNT}`;
  if (/^[\w.@+-]{2,}:\//.test(given))
    return `is an address, not a folder. ${isWindows ? 'Write a share as \\\\server\\share' : MOUNT}`;
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(given))
    return 'holds a control character, as \\n or \\t gives between double quotes. Use single quotes, or forward slashes';
  if (/^(\$[{a-z]|%\w+%)/i.test(given)) return 'begins with a variable, which is not filled in. Write the folder out';
  if (!isWindows && given.includes('\\')) return 'has a backslash. Put forward slashes between its folders';
  return null;
}
