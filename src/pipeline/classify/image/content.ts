// What a joint holds, from the place and shape of its dense matter.
import { percent } from '../../../common/statistics.js';
import type { DenseMatter } from '../../../imaging/anatomy/joints/dense-matter.js';
import type { HumeralHead } from '../../../imaging/anatomy/joints/head.js';
import type { Joint } from '../../../imaging/anatomy/joints/joints.js';
import type { Shoulder } from '../../../scase/types.js';

export interface Content {
  /** Whether it holds a prosthesis: for certain; probably or not, as a header may say; or for a person to judge. */
  prosthesis: 'yes' | 'no' | 'perhaps' | 'ask';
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
const [PEG_SHARE, STEM_SHARE] = [0.02, 0.25];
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
const hasPeg = ({ pegShare }: DenseMatter): boolean => pegShare >= PEG_SHARE;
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
    (dense) => isCoated(dense) && dense.coat.all <= CAP_SHARE[1] && (!hasPouch(dense) || dense.pegShare >= STEM_SHARE),
    (dense) => holding('yes', 'prosthesis', `has a cap of metal ${covering(dense)}: a prosthesis`),
  ],
  [
    (dense) => isCoated(dense) && hasPeg(dense) && dense.coat.all <= CAP_SHARE[1],
    (dense) =>
      holding(
        'perhaps',
        'hardware',
        `has a dense layer ${covering(dense)}, and metal within: a cap, or contrast and anchors`,
      ),
  ],
  [
    isCoated,
    (dense) =>
      holding('no', hasPeg(dense) ? 'hardware' : null, `has contrast ${covering(dense)}, which is of bone`, true),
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
    ({ even, stemMl, pegShare }) => even.share >= EVEN.besideStem && stemMl >= STEM_ML && pegShare >= STEM_SHARE / 2,
    () =>
      holding(
        'perhaps',
        'hardware',
        'has a rod of metal under a dense part of the head: a stem under pyrocarbon, or a nail in sclerotic bone',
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
  [
    (dense) =>
      !hasPeg(dense) &&
      (dense.coat.dense >= FILM.share || (dense.core.rimHu >= FILM.rimHu && dense.poolMl >= FILM.poolMl)),
    () => holding('no', null, 'has contrast around a head of bone', true),
  ],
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
