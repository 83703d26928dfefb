import type { Volume } from '../../volume/volume.js';
import type { Girdle } from '../joints/girdle.js';
import { showsHeadBeside } from './beside-shoulder.js';
import { showsChin } from './chin.js';
import { showsCutSkull } from './cut-skull.js';

/** Whether a volume takes in a chin, half a face or a piece of the skull. `girdles` are its shoulders. */
export const showsPartOfHead = (volume: Volume, girdles: Girdle[]): boolean =>
  showsChin(volume) || girdles.some((girdle) => showsHeadBeside(volume, girdle)) || showsCutSkull(volume);
