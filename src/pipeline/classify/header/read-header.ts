import type { Header } from '../../../dicom/header.js';
import type { Kernel, Side } from '../../../scase/types.js';
import { readRegion, type RegionReadings } from './anatomy.js';
import { readKernel, type SiteKernels } from './kernel.js';
import { readPhantoms } from './phantoms.js';
import { readProsthesis } from './prosthesis.js';
import type { Reading } from './reading.js';
import { readSide } from './side.js';
import { findSurgery } from './vocabulary.js';
import { negationOf, wordsOf } from './words.js';

export interface Readings {
  region: RegionReadings;
  side: Reading<Side>;
  kernel: Reading<Kernel>;
  /** On whichever side. */
  prosthesis: Reading<boolean>;
  /** It speaks of an implant, and not merely of an operation. */
  namesImplant: boolean;
  isArthrogram: boolean;
  phantoms: Reading<boolean>;
}

/** What the header says of a stack. */
export function readHeader(header: Header, siteKernels: SiteKernels): Readings {
  // A protocol serves many patients, so its name says nothing certain of this one.
  const meanings = [header.seriesDescription, header.studyDescription].flatMap((text) => {
    const { words } = wordsOf(text, header.patient.name);
    return findSurgery(words).flatMap((match) => (negationOf(words, match) ? [] : match.meaning));
  });
  return {
    region: readRegion(header),
    side: readSide(header),
    kernel: readKernel(header, siteKernels),
    prosthesis: readProsthesis(header),
    namesImplant: meanings.includes('implant'),
    isArthrogram: meanings.includes('arthrogram'),
    phantoms: readPhantoms(header),
  };
}
