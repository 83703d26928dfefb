import { certain, undecided, type Observation } from '../../../imaging/observation.js';
import type { Sides } from '../../../scase/types.js';
import type { Content } from './content.js';
import { sidesOf, type JudgedJoint } from './shoulders.js';

/** Which shoulders hold a prosthesis. Of a shoulder that was not found, the image says nothing. */
export function observeProsthesis(joints: JudgedJoint[]): Observation<Sides> {
  if (joints.length === 0) return certain<Sides>('none', 'No shoulder is seen, and so no prosthesis in one.');
  const evidence = joints.map(({ side, content }) => `The ${side} shoulder ${content.words}.`);
  const sides = (...answers: Content['prosthesis'][]): Sides =>
    sidesOf(joints.filter(({ content }) => answers.includes(content.prosthesis)));
  const [atLeast, atMost] = [sides('yes'), sides('yes', 'perhaps', 'cap or contrast', 'ask')];
  if (atLeast === atMost) return certain(atLeast, ...evidence);
  // A header says that there is a prosthesis, but not that there is a second one.
  const mayBeNamed = atMost !== 'both' && sides('ask') === 'none';
  const mayBeContrast = atMost === sides('cap or contrast');
  return undecided(atMost, [...(mayBeContrast ? [atLeast] : []), ...(mayBeNamed ? [atMost] : [])], ...evidence);
}
