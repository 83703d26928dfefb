import type { Header } from '../../../dicom/header.js';
import type { Kernel, Side } from '../../../scase/types.js';
import { readRegion, type RegionReadings } from './anatomy.js';
import { readKernel, type SiteKernels } from './kernel.js';
import { readPhantoms } from './phantoms.js';
import { readProsthesis } from './prosthesis.js';
import type { Reading } from './reading.js';
import { readSide } from './side.js';
import { findSurgery } from './vocabulary.js';
import { wordsOf } from './words.js';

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
  const texts = [header.seriesDescription, header.studyDescription, header.protocolName];
  const meanings = texts
    .flatMap((text) => findSurgery(wordsOf(text, header.patient.name).words))
    .map(({ meaning }) => meaning);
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
