import type { Girdle } from '../../../imaging/anatomy/joints/girdle.js';
import { followHumerus } from '../../../imaging/anatomy/joints/humerus.js';
import { findJoints } from '../../../imaging/anatomy/joints/joints.js';
import { Fitter } from '../../../imaging/anatomy/models/fitter.js';
import { boneMapOf, Matter } from '../../../imaging/volume/bone-map.js';
import type { Volume } from '../../../imaging/volume/volume.js';
import { judgeJoints } from './shoulders.js';

export interface FoundGirdle extends Girdle {
  /** How much the image holds: all of the joint, the glenoid and some of the humeral head, or less. */
  extent: 'complete' | 'cut' | 'scapula';
}

/** The shoulders that a volume shows, at most one of each side. */
export function findGirdles(volume: Volume): FoundGirdle[] {
  const map = boneMapOf(volume);
  if (!map.matter.includes(Matter.Bone)) return [];
  return judgeJoints(findJoints(new Fitter(map)), () => false)
    .filter(({ isRecognised, state }) => isRecognised || state === 'likely')
    .map((joint) => {
      const { pose, head, margins, state } = joint;
      const hasJoint = head.seenAs !== 'nothing' && margins.glenoid >= 0;
      const extent = !hasJoint ? 'scapula' : state === 'cut' ? 'cut' : 'complete';
      return { pose, head, humerus: followHumerus(volume, joint), extent };
    });
}
