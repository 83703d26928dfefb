import type { Observation } from '../../imaging/observation.js';
import { covers } from '../../scase/matching/sides.js';
import type { Finding, Findings, Kernel, Side, Sides } from '../../scase/types.js';
import type { Readings } from './header/read-header.js';
import { findingOf, type Reading } from './header/reading.js';
import type { Observations } from './image/observe.js';

const CONTRADICTION = 'The image and the header contradict each other.';

/** `fits`: what the image shows leaves the header true, though it is not the same. */
function weigh<T>(said: Reading<T>, seen: Observation<T>, fits = false): Finding<T> {
  // An assumption is no evidence once the image has been looked at.
  const evidence = [...seen.evidence, ...(said.strength === 'assumed' && seen.value !== null ? [] : said.evidence)];
  if (seen.value === null) return { ...findingOf(said), evidence };
  const agrees = said.value === seen.value;
  if (said.strength === 'stated' && !agrees) {
    if (!seen.strong) return { value: said.value, sure: true, evidence };
    if (!fits) return { value: seen.value, sure: false, contradicted: true, evidence: [...evidence, CONTRADICTION] };
  }
  // A header that contradicts itself may be about another patient or side, whatever the image shows.
  if (said.strength === 'conflict') return { value: seen.value, sure: false, evidence };
  return { value: seen.value, sure: seen.strong || (agrees && said.strength === 'stated'), evidence };
}

/** The kernel's name is a fact, which texture is only a sign of. */
function kernelOf(said: Reading<Kernel>, seen: Observation<Kernel>): Finding<Kernel> {
  return said.strength === 'stated' || said.strength === 'conflict' ? findingOf(said) : weigh(said, seen);
}

function anatomyOf({ anatomy: said }: Readings, { anatomy: seen, shoulders }: Observations): Findings['anatomy'] {
  // A scan ordered for the chest, the neck or the whole body often takes a shoulder along.
  const takenAlong = seen.value === 'shoulder' && said.value !== 'elbow';
  const isMixed = said.value === 'other' && seen.value === 'thorax';
  const finding = weigh(
    said.strength === 'conflict' ? { ...said, strength: 'hint' } : said,
    seen,
    takenAlong || isMixed,
  );
  const mayBeShoulder = finding.value !== 'shoulder' && seen.value === 'shoulder' && shoulders.heads.length > 0;
  return mayBeShoulder ? { ...finding, sure: false } : finding;
}

function shouldersOf({ shoulders: said }: Readings, { shoulders: seen }: Observations): Findings['shoulders'] {
  const { heads } = seen;
  const sided = said.value !== null && said.value !== 'none';
  // The named shoulder is among those shown; or one of a pair is reconstructed by itself.
  const fits = sided && seen.value !== 'none' && (said.value === 'both' || covers(seen.value, said.value as Side));
  const finding = weigh(said, seen, fits);
  if (!finding.sure && said.strength === 'assumed' && seen.value === 'none' && heads.length === 0) {
    return { ...finding, sure: true, evidence: [...finding.evidence, ...said.evidence], heads };
  }
  // The header names a side. It cannot vouch that this shoulder is whole, or that a scapula of the other side is not there.
  const disputed =
    sided &&
    !seen.strong &&
    heads.length > 0 &&
    !heads.some(({ side, complete }) => complete && covers(said.value, side));
  return { ...finding, sure: finding.sure && !disputed, heads };
}

function prosthesisOf(
  { prosthesis: said, mentionsProsthesis, shoulders }: Readings,
  observations: Observations,
): Finding<Sides> {
  const seen = observations.prosthesis;
  if (seen.value === null) return weigh(said, seen);
  const finding =
    // The header says that there is one, and the image on which side.
    mentionsProsthesis.value && observations.shoulders.heads.length > 0
      ? weigh<Sides>({ ...mentionsProsthesis, value: seen.value === 'none' ? said.value : seen.value }, seen)
      : weigh(
          said,
          observations.shoulders.heads.length === 0 && said.value !== 'none' ? { ...seen, strong: false } : seen,
        );
  // Streaks can hide a scapula, and the proposal should not be preop then.
  if (seen.unplaced && finding.value === 'none' && shoulders.value)
    return { ...finding, value: shoulders.value, sure: false };
  const hasMetal = seen.hardware || (!seen.strong && finding.value === 'none');
  // An image with no metal at all does not bear out a header that speaks of a prosthesis.
  const lacksMetal = seen.strong && seen.value === 'none' && finding.value !== 'none';
  return hasMetal || lacksMetal ? { ...finding, sure: false } : finding;
}

/** Joins what the header says with what the image shows. */
export function joinEvidence(readings: Readings, observations: Observations): Findings {
  return {
    anatomy: anatomyOf(readings, observations),
    shoulders: shouldersOf(readings, observations),
    kernel: kernelOf(readings.kernel, observations.kernel),
    prosthesis: prosthesisOf(readings, observations),
    phantoms: { ...weigh(readings.phantoms, observations.phantoms), rods: observations.phantoms.rods },
  };
}
