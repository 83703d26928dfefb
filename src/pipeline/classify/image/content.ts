// What a joint holds, from the place and shape of its dense matter.
import { percent } from '../../../common/statistics.js';
import { EVEN_HU, THIN_METAL_HU, type DenseMatter } from '../../../imaging/anatomy/joints/dense-matter.js';
import type { HumeralHead } from '../../../imaging/anatomy/joints/head.js';
import type { Joint } from '../../../imaging/anatomy/joints/joints.js';
import type { Shoulder } from '../../../scase/types.js';

export interface Content {
  /**
   * Whether it holds a prosthesis. A header that names one settles `perhaps` and `cap or contrast`, and one that names
   * an arthrogram settles the latter. Only a person settles `ask`.
   */
  prosthesis: 'yes' | 'no' | 'perhaps' | 'cap or contrast' | 'ask';
  metal: Shoulder['metal'];
  contrast: boolean;
  /** It follows "The left shoulder". */
  words: string;
}

/** Of deep metal: the smallest prosthetic head has the first, and a glenosphere the second. */
const [DOME_ML, GLENOSPHERE_ML] = [1, 2.4];
const ON_GLENOID_MM = 20;
/** A cap covers this share of the head's sphere, and a plate half of the lower figure. Only contrast goes all round. */
const CAP_SHARE = [0.2, 0.62] as const;
/** Of the surface that faces the glenoid. The tips of screws cover less. */
const INLAY_SHARE = 0.3;
/** Of the head's middle: a thin peg or the tip of an anchor, and a stem. */
const [WITHIN_SHARE, STEM_SHARE] = [0.02, 0.25];
/** Contrast is never this dense. */
const ONLY_METAL_HU = 4500;
/** A film is no denser than the pools that it is joined to, but for noise. */
const POOL = { ml: 0.1, belowCoatHu: 500 };
/** Metal that scatters less leaves the head down the shaft alone. */
const STEM_SCATTER = 0.2;
/** A peg stands out from the bone around it by this much. */
const PEG_ABOVE_HU = 200;
const [POUCH_ML, STEM_ML, HARDWARE_ML] = [0.4, 0.4, 0.015];
/** Sclerosis lies under less of the surface than `share`. Under the lesser share, only a body of one value is an implant. */
const EVEN = { share: 0.24, lesserShare: 0.12, spreadHu: 60, besideStem: 0.06 };
/** Pyrocarbon is about 650 HU. Cement with an opacifier is denser, and a spacer may have a metal core. */
const PYROCARBON_BELOW_HU = 880;
/** A ball with no cortex and no grain is no bone, whatever its value. */
const FEATURELESS = { spreadHu: 70, rimHu: 60, aboveHu: 90 };
/** Diluted contrast covers much of the head, or brightens its rim and pools beside it. */
const FILM = { share: 0.25, rimHu: 340, poolMl: 0.08 };

type Rule = [applies: (dense: DenseMatter, head: HumeralHead) => boolean, content: (dense: DenseMatter) => Content];

const holding = (
  prosthesis: Content['prosthesis'],
  metal: Content['metal'],
  words: string,
  contrast = false,
): Content => ({ prosthesis, metal, words, contrast });
const isCoated = ({ coat }: DenseMatter): boolean => coat.all >= CAP_SHARE[0];
const hasPouch = ({ pouchMl }: DenseMatter): boolean => pouchMl >= POUCH_ML;
const isCapSized = ({ coat }: DenseMatter): boolean => coat.all <= CAP_SHARE[1];
const hasMetalWithin = ({ middleShare }: DenseMatter): boolean => middleShare >= WITHIN_SHARE;
const hasStem = ({ middleShare }: DenseMatter): boolean => middleShare >= STEM_SHARE;
const hasPeg = ({ peg }: DenseMatter): boolean => peg.hu >= THIN_METAL_HU;
const hasPools = ({ pool }: DenseMatter): boolean => pool.ml >= POOL.ml;
const isDenserThanPools = (dense: DenseMatter): boolean =>
  hasPools(dense) && dense.coat.hu > dense.pool.hu + POOL.belowCoatHu;
/** Contrast that is as dense as metal pools beside the head, or goes all round it. */
const isFilm = (dense: DenseMatter): boolean =>
  !isDenserThanPools(dense) && (!isCapSized(dense) || (hasPools(dense) && hasPouch(dense) && !hasMetalWithin(dense)));
const isDiluteFilm = (dense: DenseMatter): boolean =>
  !hasMetalWithin(dense) &&
  (dense.coat.dense >= FILM.share || (dense.core.rimHu >= FILM.rimHu && dense.pool.ml >= FILM.poolMl));
const isEven = ({ even }: DenseMatter): boolean =>
  even.share >= EVEN.share || (even.share >= EVEN.lesserShare && even.spreadHu <= EVEN.spreadHu);
const covering = ({ coat }: DenseMatter): string => `over ${percent(coat.all)} of the head`;

/** The first rule that applies decides. */
const RULES: Rule[] = [
  [
    (dense) => dense.solid.ml >= DOME_ML && isCoated(dense),
    (dense) => holding('yes', 'prosthesis', `holds solid metal ${covering(dense)}'s surface: a prosthesis`),
  ],
  [
    ({ solid }, { seenAs }) =>
      solid.ml >= (seenAs === 'ball' ? GLENOSPHERE_ML : DOME_ML) && solid.fromGlenoidMm <= ON_GLENOID_MM,
    () => holding('yes', 'prosthesis', 'holds a solid body of metal against the glenoid: a prosthesis'),
  ],
  [
    (dense) =>
      isCoated(dense) &&
      ((hasPeg(dense) && !hasPouch(dense)) || (hasStem(dense) && isCapSized(dense)) || dense.coat.hu >= ONLY_METAL_HU),
    (dense) => holding('yes', 'prosthesis', `has a cap of metal ${covering(dense)}: a prosthesis`),
  ],
  [
    (dense) => isCoated(dense) && (hasPeg(dense) || hasStem(dense) || isDenserThanPools(dense)),
    (dense) =>
      holding(
        'perhaps',
        'hardware',
        `has a dense layer ${covering(dense)} that may be a cap, with more metal or contrast`,
      ),
  ],
  [
    (dense) => isCoated(dense) && isFilm(dense),
    (dense) =>
      holding(
        'no',
        hasMetalWithin(dense) ? 'hardware' : null,
        `has contrast ${covering(dense)}, which is of bone`,
        true,
      ),
  ],
  [
    isCoated,
    (dense) =>
      holding(
        'cap or contrast',
        hasMetalWithin(dense) ? 'hardware' : null,
        `has a layer as dense as metal ${covering(dense)}: a cap without a peg, or contrast`,
        true,
      ),
  ],
  [
    (dense) => isEven(dense) && dense.stemMl >= STEM_ML && dense.even.hu < PYROCARBON_BELOW_HU,
    ({ even }) =>
      holding('yes', 'prosthesis', `has an even head of ${Math.round(even.hu)} HU on a metal stem: a prosthesis`),
  ],
  [
    isEven,
    ({ even }) =>
      holding('ask', null, `has an even head of ${Math.round(even.hu)} HU: a spacer, or an implant without metal`),
  ],
  [
    ({ even, stemMl, middleShare }) =>
      even.share >= EVEN.besideStem && stemMl >= STEM_ML && middleShare >= STEM_SHARE / 2,
    () =>
      holding(
        'perhaps',
        'hardware',
        'has a rod of metal under a dense part of the head: a stem under pyrocarbon, or a nail in sclerotic bone',
      ),
  ],
  [
    (dense) => dense.stemMl >= STEM_ML && dense.scatter < STEM_SCATTER && !isDiluteFilm(dense),
    () =>
      holding('perhaps', 'hardware', 'has a rod of metal that ends within the head: a stem, or a nail without screws'),
  ],
  [
    ({ peg, metalMl }) => peg.hu >= Math.max(EVEN_HU, peg.aroundHu + PEG_ABOVE_HU) && metalMl < HARDWARE_ML,
    ({ peg }) =>
      holding(
        'ask',
        null,
        `has a peg of ${Math.round(peg.hu)} HU under the joint surface: it may bear a cap without metal`,
      ),
  ],
  [
    ({ core }, { seenAs }) =>
      seenAs === 'ball' &&
      core.hu > FEATURELESS.aboveHu &&
      core.spreadHu < FEATURELESS.spreadHu &&
      core.rimHu < FEATURELESS.rimHu,
    ({ core }) =>
      holding('ask', null, `has an even head of ${Math.round(core.hu)} HU with no cortex: it may be a spacer`),
  ],
  [
    (dense, { seenAs }) =>
      dense.solid.ml >= GLENOSPHERE_ML || (dense.coat.facing >= INLAY_SHARE && !(hasPouch(dense) && seenAs === 'ball')),
    () => holding('perhaps', 'hardware', 'holds metal that may be a small implant, or screws that lie close together'),
  ],
  [isDiluteFilm, () => holding('no', null, 'has contrast around a head of bone', true)],
  [
    ({ metalMl }, { seenAs }) => metalMl >= HARDWARE_ML && seenAs === 'nothing',
    () => holding('perhaps', 'hardware', 'holds metal, and no head of bone'),
  ],
  [
    ({ metalMl }) => metalMl >= HARDWARE_ML,
    ({ metalMl }) =>
      holding(
        'no',
        'hardware',
        `holds ${metalMl.toFixed(metalMl < 1 ? 2 : 0)} ml of thin metal in a head of bone: anchors, screws, a nail or a plate`,
      ),
  ],
];

export const contentOf = ({ dense, head }: Joint): Content =>
  RULES.find(([applies]) => applies(dense, head))?.[1](dense) ?? holding('no', null, 'holds no metal');
