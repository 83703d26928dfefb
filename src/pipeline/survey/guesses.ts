// Slices that come by themselves have to be joined to some version. Where there is another, a person is told so.
import type { Stack } from '../../imaging/stacks/stack.js';
import { hasCause } from '../../scase/causes.js';
import { spooledOf, type SourceSlice } from './sources.js';
import { idsOf, type SurveyedStack } from './surveyed-stack.js';
import type { Version } from './version.js';

const ofAnyVersion = (count: number, rest: string): string =>
  `This series may have had more than one version, and ${count} slice(s) that came by themselves may be of any. Have their whole version sent, or accept them to join them to ${rest}.`;

/** Notes which slices of a version's stack are guessed, and whether that holds it. `filedAs` names the CT folder that it extends. */
export function judgeGuesses(
  surveyed: SurveyedStack,
  { slices }: Stack<SourceSlice>,
  version: Version,
  { others, mayHaveVersions, filedAs }: { others: Version[]; mayHaveVersions: boolean; filedAs?: string },
): void {
  const guessed = slices.filter((slice) => version.guessed.has(slice));
  if (guessed.length === 0 || guessed.length === slices.length) return;
  surveyed.guessed = idsOf(guessed);
  surveyed.lackedByOther = idsOf(guessed.filter((slice) => others.some((other) => other.twinsOf(slice).length === 0)));
  const hasOthers = guessed.length < surveyed.own.length;
  // A stack that cannot make up for lost slices has nothing to be joined to yet.
  const mayBeJoined = !hasCause(surveyed.causes, 'filed-copy');
  const isDoubted =
    guessed.some((slice) => spooledOf(slice).guess === 'doubted') ||
    (mayBeJoined && (hasCause(surveyed.causes, 'replacement') ? hasOthers : mayHaveVersions));
  const rest = filedAs && !hasOthers ? filedAs : 'the other slices of this one';
  if (isDoubted) surveyed.causes.push({ kind: 'any-version', text: ofAnyVersion(guessed.length, rest) });
}
