import type { Header } from '../../../dicom/header.js';
import type { Kernel, Side, Sides } from '../../../scase/types.js';
import { readAnatomy, type Anatomy } from './anatomy.js';
import { readKernel, type SiteKernels } from './kernel.js';
import { readPhantoms } from './phantoms.js';
import { readProsthesis } from './prosthesis.js';
import { reading, type Reading } from './reading.js';
import { readSide } from './side.js';

const CHEST_ASSUMPTION = 'A chest scan can hold a complete shoulder; from the header alone, none is assumed.';

/** A described shoulder is taken to be complete, and any other region to hold none. */
function shouldersOf(anatomy: Reading<Anatomy>, side: Reading<Side>): Reading<Sides> {
  const known = anatomy.strength === 'stated';
  if (anatomy.value !== null && anatomy.value !== 'shoulder') {
    const why = anatomy.value === 'thorax' ? CHEST_ASSUMPTION : 'The region named holds no shoulder.';
    return reading<Sides>('none', known ? 'assumed' : 'hint', why);
  }
  if (known || side.strength !== 'stated') return side;
  return reading(side.value, 'hint', ...side.evidence, 'The header does not make sure that a shoulder is shown.');
}

/** Puts a mentioned prosthesis on the side shown. */
function prosthesisOf(mentioned: Reading<boolean>, shoulders: Reading<Sides>): Reading<Sides> {
  const { strength, evidence } = mentioned;
  if (!mentioned.value) return reading<Sides>('none', strength, ...evidence);
  if (shoulders.value === 'none') {
    const why = 'No shoulder is shown, so no shoulder prosthesis is.';
    return reading<Sides>('none', shoulders.strength, ...evidence, why);
  }
  if (shoulders.value === null || shoulders.value === 'both') {
    // Guessing both makes the proposal postop, whichever side the operator then names.
    return reading<Sides>('both', 'hint', ...evidence, 'The header does not say which shoulder has the prosthesis.');
  }
  const why = 'The prosthesis is taken to be in the shoulder shown.';
  return reading(shoulders.value, shoulders.strength === 'stated' ? strength : 'hint', ...evidence, why);
}

export interface Readings {
  anatomy: Reading<Anatomy>;
  shoulders: Reading<Sides>;
  kernel: Reading<Kernel>;
  prosthesis: Reading<Sides>;
  /** On whichever side. */
  mentionsProsthesis: Reading<boolean>;
  phantoms: Reading<boolean>;
}

/** What the header alone says that a stack shows. */
export function readHeader(header: Header, siteKernels: SiteKernels): Readings {
  const anatomy = readAnatomy(header);
  const shoulders = shouldersOf(anatomy, readSide(header));
  const mentionsProsthesis = readProsthesis(header);
  return {
    anatomy,
    shoulders,
    kernel: readKernel(header, siteKernels),
    prosthesis: prosthesisOf(mentionsProsthesis, shoulders),
    mentionsProsthesis,
    phantoms: readPhantoms(header),
  };
}
