import { CLINICAL } from './clinical.js';
import { BODY_PARTS, MAKERS, TECHNIQUE } from './technical.js';

const setOf = (...lists: string[]): ReadonlySet<string> => new Set(lists.join(' ').trim().split(/\s+/));

/** What may stay in a value that the scanner sets. */
export const TECHNICAL_WORDS = setOf(MAKERS, TECHNIQUE, BODY_PARTS);

/** What may stay in a description. */
export const DESCRIPTION_WORDS = setOf(MAKERS, TECHNIQUE, BODY_PARTS, CLINICAL);

/** Words that are taken for a name only in a description: the scanners', those of any hospital, and those of our sentences. */
export const ORDINARY_WORDS = setOf(
  MAKERS,
  TECHNIQUE,
  BODY_PARTS,
  `
  side bilateral contralateral prosthesis implant arthro arthrography control trauma preop postop bras omoplate droite droit
  dte gauche os mou mous parties scanner arthroscanner prothese sans avec controle poumon mediastin rechts links knochen
  weichteil nativ kontrolle destra sinistra osso protesi

  hospital hopital spital klinik klinikum clinic clinique ospedale university universitaire centre center institut
  institute department service radiology radiologie radiologia imagerie emergency urgences street road avenue route
  chemin strasse saint unknown anonymous anonymized pacs

  a an and are as at be but by case complete date day degrees description do does for from gap has have held hold image
  images in is it its kernel label last long made may more name new no not of on only or out over patient position
  read reason says see series set short slice slices so stack stage step study sure than that the this to two was will
  with without word
`,
);

/** Parts of a name that are no name by themselves. */
export const PARTICLES = setOf(`
  al bin by da das de dei del della den der des di do dos du el la le les st ten ter van vom von zu zur
  dr prof pr med md phd mr mrs ms mme herr frau jr sr
`);
