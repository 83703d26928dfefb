// What each of a header's readings claims of the image.
import type { Observation } from '../../imaging/observation.js';
import { isOneSide, overlaps } from '../../scase/matching/sides.js';
import type { Anatomy, Finding, Findings, Kernel, Side, Sides } from '../../scase/types.js';
import type { Region, RegionReadings } from './header/anatomy.js';
import type { Readings } from './header/read-header.js';
import type { Reading } from './header/reading.js';
import type { Observations } from './image/observe.js';
import type { ShouldersObservation } from './image/shoulders.js';
import { join, type Claim } from './join.js';

const anything = (): boolean => true;

/** A clear statement chooses its value, and admits what `admits` says. A hint claims nothing. */
function claimOf<T>(
  { value, strength, evidence }: Reading<T>,
  admits = (seen: T): boolean => seen === value,
): Claim<T> {
  if (strength === 'stated') return { chooses: value, admits, evidence };
  return { chooses: null, admits: anything, conflicts: strength === 'conflict', evidence };
}

/** What a series that is described as one region may show. */
const ADMITTED: Record<Region, Anatomy[]> = {
  // A planning scan takes in the elbow, often under the same name.
  shoulder: ['shoulder', 'elbow'],
  elbow: ['elbow'],
  thorax: ['thorax', 'shoulder', 'other'],
  // A scan of the head, the neck or the abdomen may run on to the chest and the shoulders.
  other: ['other', 'thorax', 'shoulder'],
  remote: ['other'],
};

function anatomyClaim({ series, study }: RegionReadings): Claim<Anatomy> {
  const evidence = [...series.evidence, ...study.evidence];
  if (series.value && series.strength === 'stated') {
    const admitted = ADMITTED[series.value];
    return { chooses: admitted[0]!, admits: (seen) => admitted.includes(seen), evidence };
  }
  // A study holds many series. Only one that names nothing near a shoulder speaks against finding one.
  const isFar = !series.value && study.strength === 'stated' && !ADMITTED[study.value!].includes('shoulder');
  return { chooses: null, admits: (seen) => !isFar || seen !== 'shoulder', evidence };
}

function shouldersClaim(side: Reading<Side>, seen: ShouldersObservation): Claim<Sides> {
  // The side of an elbow or a chest is no finding.
  if (seen.strong && seen.value === 'none') return { chooses: null, admits: anything, evidence: [] };
  // One of a pair may be reconstructed by itself, and the other shoulder may come into view.
  return claimOf<Sides>(side, (shown) => overlaps(side.value, shown));
}

/** The header says whether there is a prosthesis, and the image on which side. */
function prosthesisClaim(
  { prosthesis, namesImplant, isArthrogram, side }: Readings,
  { shoulders, prosthesis: seen }: Observations,
): Claim<Sides> {
  if (shoulders.heads.length === 0) return { chooses: null, admits: anything, evidence: [] };
  // A shoulder with anchors or a plate is "postop" to a radiographer.
  const isExplained = prosthesis.value && !namesImplant && shoulders.heads.some(({ metal }) => metal === 'hardware');
  if (isExplained) return { chooses: null, admits: anything, evidence: prosthesis.evidence };
  if (isArthrogram && !prosthesis.value) {
    return { chooses: 'none', admits: (sides) => sides === 'none', evidence: ['The header speaks of an arthrogram.'] };
  }
  if (prosthesis.value) {
    const isMeant = (sides: Sides): boolean => overlaps(sides, side.strength === 'stated' ? side.value : 'both');
    return claimOf<Sides>({ ...prosthesis, value: seen.allows.find(isMeant) ?? null }, (sides) => sides !== 'none');
  }
  // The scan before a revision is "preop" too, so the word chooses nothing. The other shoulder may have had its operation.
  const admits = (sides: Sides): boolean => sides === 'none' || (shoulders.heads.length > 1 && sides !== 'both');
  return claimOf<Sides>({ ...prosthesis, value: null }, admits);
}

/** The kernel's name is a fact, which texture is only a sign of. */
function kernelOf(said: Reading<Kernel>, seen: Observation<Kernel>): Finding<Kernel> {
  const isNamed = said.strength === 'stated' || said.strength === 'conflict';
  if (isNamed) return { value: said.value, sure: said.strength === 'stated', evidence: said.evidence };
  const finding = join(claimOf(said), seen);
  return { ...finding, value: finding.value ?? said.value };
}

export function joinEvidence(said: Readings, seen: Observations): Findings {
  const { heads, undecided } = seen.shoulders;
  const named = said.side.strength === 'stated' && isOneSide(said.side.value) ? said.side.value : undefined;
  return {
    anatomy: join(anatomyClaim(said.region), seen.anatomy),
    shoulders: {
      ...join(shouldersClaim(said.side, seen.shoulders), seen.shoulders),
      heads,
      ...(undecided && { undecided }),
      ...(named && { named }),
    },
    kernel: kernelOf(said.kernel, seen.kernel),
    prosthesis: join(prosthesisClaim(said, seen), seen.prosthesis),
    phantoms: { ...join(claimOf(said.phantoms), seen.phantoms), rods: seen.phantoms.rods },
  };
}
