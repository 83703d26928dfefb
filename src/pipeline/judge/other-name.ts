// The index keeps no name, but keyed hashes of its pieces, by which a later series' name can be compared with it.
import {
  areLikeNames,
  areOtherNames,
  comparableName,
  hasOtherInitials,
  nameOfInitials,
  type ComparableName,
} from '../../scase/matching/names.js';
import type { Case, SeriesPatient } from '../../scase/types.js';
import type { Cases, SeriesRow } from '../../store/index/cases.js';
import { fingerprintOf, nameHash } from '../../store/key.js';

/** The hashes of one name, and the fingerprint of the key that made them. */
interface HashedName {
  key: string;
  name: ComparableName;
}

const hashed = (key: Uint8Array, ipp: string, name: string): ComparableName =>
  comparableName(name, (piece) => nameHash(key, ipp, piece));

export const hashedNameOf = (key: Uint8Array, ipp: string, name: string): string =>
  JSON.stringify({ key: fingerprintOf(key), name: hashed(key, ipp, name) } satisfies HashedName);

/** What the index has of the name that a series was filed under. */
export type FiledName = Pick<SeriesPatient, 'initials' | 'hashedName'>;

interface KnownName {
  name: ComparableName;
  initials: string;
  /** `name` holds no more than the initials. */
  isInitials: boolean;
}

/** An earlier release kept only the initials, and hashes under an earlier key say no more than those. */
function knownOf(key: Uint8Array, ipp: string, { hashedName, initials }: FiledName): KnownName {
  const stored = hashedName === undefined ? null : (JSON.parse(hashedName) as HashedName);
  return stored?.key === fingerprintOf(key)
    ? { name: stored.name, initials, isInitials: false }
    : { name: hashed(key, ipp, nameOfInitials(initials)), initials, isInitials: true };
}

/** The names that some series of a case were filed under. */
export function namesOf({ initials }: Case, series: SeriesRow[]): FiledName[] {
  // Initials that people gave a case are not always those of the name.
  const ofCase = series.some(({ adopted }) => adopted) ? [] : [{ initials }];
  return series.flatMap(({ patient }): FiledName[] => (patient ? [patient] : ofCase));
}

/**
 * A difference from one filed name stands, unless a person has overruled it by joining that name with one like `own`.
 * A partial name is like many, but it differs from few, and so overrules nothing.
 */
function isUnreconciled(own: ComparableName, filed: KnownName[], differs: (other: KnownName) => boolean): boolean {
  const alike = filed.filter(({ name }) => areLikeNames(own, name));
  return filed.some((other) => differs(other) && !alike.some(({ name }) => areOtherNames(name, other.name)));
}

/** Whether a name differs from those that a case's series were filed under. Once a person has accepted it, it fits. */
export function isOtherName(key: Uint8Array, ipp: string, name: string, filed: FiledName[]): boolean {
  const own = hashed(key, ipp, name);
  return isUnreconciled(
    own,
    filed.map((each) => knownOf(key, ipp, each)),
    (other) => (other.isInitials ? hasOtherInitials(name, other.initials) : areOtherNames(own, other.name)),
  );
}

/** The same for all that a case holds. */
export const isOtherNameThanCase = (cases: Cases, key: Uint8Array, name: string, scase: Case): boolean =>
  isOtherName(key, scase.ipp, name, namesOf(scase, cases.seriesOfCase(scase.id)));

/** The same for the name of a series that is filed itself. */
export function isOtherFiledName(key: Uint8Array, ipp: string, name: FiledName, filed: FiledName[]): boolean {
  const own = knownOf(key, ipp, name);
  const sharesInitials = (other: KnownName): boolean =>
    (own.isInitials || other.isInitials) && own.initials === other.initials;
  return isUnreconciled(
    own.name,
    filed.map((each) => knownOf(key, ipp, each)),
    (other) => !sharesInitials(other) && areOtherNames(own.name, other.name),
  );
}

/** Whether a person has joined two different names in the case that these were filed in. */
export function areJoinedNames(key: Uint8Array, ipp: string, names: [string, string], filed: FiledName[]): boolean {
  const known = filed.map((each) => knownOf(key, ipp, each)).filter(({ isInitials }) => !isInitials);
  const likesOf = (name: string): KnownName[] =>
    isOtherName(key, ipp, name, filed) ? [] : known.filter((each) => areLikeNames(hashed(key, ipp, name), each.name));
  const [ours, theirs] = [likesOf(names[0]), likesOf(names[1])];
  return ours.some((one) => theirs.some((other) => areOtherNames(one.name, other.name)));
}
