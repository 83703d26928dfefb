// What an image would show if it showed just what its header says: surely where that is clear, and else in doubt.
import { certain, undecided, type Observation } from '../../../src/imaging/observation.js';
import type { RegionReadings } from '../../../src/pipeline/classify/header/anatomy.js';
import type { Readings } from '../../../src/pipeline/classify/header/read-header.js';
import type { Reading } from '../../../src/pipeline/classify/header/reading.js';
import type { Observations } from '../../../src/pipeline/classify/image/observe.js';
import type { Anatomy, Side, Sides } from '../../../src/scase/types.js';

const EVIDENCE = 'The stand-in takes the image to show what is described.';

/** A doubt allows nothing, so that the header cannot settle it. */
const shown = <T>(value: T | null, isSure: boolean): Observation<T> =>
  isSure && value !== null ? certain(value, EVIDENCE) : undecided(value, [], EVIDENCE);

const isStated = ({ strength }: Reading<unknown>) => strength === 'stated';
/** What is not mentioned is not there. */
const isSettled = (said: Reading<boolean>) => isStated(said) || said.strength === 'silent';

function anatomyOf({ series, study }: RegionReadings) {
  const region = series.value ?? study.value;
  const isSure = [series, study].some((said) => isStated(said) && said.value === region);
  return shown<Anatomy>(region === 'remote' ? 'other' : region, isSure);
}

/** A described shoulder is complete, and any other region holds none. */
function shouldersOf(anatomy: Observation<Anatomy>, side: Reading<Side>) {
  if (anatomy.value !== null && anatomy.value !== 'shoulder') return shown<Sides>('none', anatomy.strong);
  return shown<Sides>(side.value, anatomy.strong && isStated(side));
}

/** A prosthesis that is mentioned is in the shoulder shown. */
function prosthesisOf(said: Reading<boolean>, shoulders: Observation<Sides>) {
  if (!said.value) return shown<Sides>('none', isSettled(said));
  if (shoulders.value === 'none') return shoulders;
  if (shoulders.value === null || shoulders.value === 'both') return shown<Sides>('both', false);
  return shown<Sides>(shoulders.value, shoulders.strong && isStated(said));
}

/** It gives no head or rod a place, and leaves the kernel to the header. */
export function observeAsDescribed({ region, side, prosthesis, phantoms }: Readings): Omit<Observations, 'kernel'> {
  const anatomy = anatomyOf(region);
  const shoulders = shouldersOf(anatomy, side);
  return {
    anatomy,
    shoulders: { ...shoulders, heads: [] },
    prosthesis: prosthesisOf(prosthesis, shoulders),
    phantoms: { ...shown(phantoms.value ?? false, isSettled(phantoms)), rods: [] },
  };
}
