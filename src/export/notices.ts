// What whoever receives an export must be told, in the same words for every format.
import type { Crop } from './crop.js';
import type { Subject } from './subject.js';

const FACE =
  'It may cover the head, or a part of the face. Faces are not removed, and can be rendered from CT. An export with --crop shoulder leaves the head out.';
const BLANKED = 'Where the head or neck could lie, voxels are blanked as air; all others are unchanged.';
const UNCHECKED = 'It was exported with --despite-drawn, so its pixels may hold drawn text.';

export const describeCrop = ({ side, isBlanked }: Crop): string =>
  `Cropped to the ${side} shoulder.${isBlanked ? ` ${BLANKED}` : ''}`;

/** What the operator is told too. */
export function warningOf({ mayShowHead, crop, isDrawnOverruled }: Subject): string | null {
  return (
    [...(mayShowHead ? [FACE] : []), ...(crop?.doubts ?? []), ...(isDrawnOverruled ? [UNCHECKED] : [])].join(' ') ||
    null
  );
}

export function noticesOf(subject: Subject): string[] {
  const warning = warningOf(subject);
  return [...(subject.crop ? [describeCrop(subject.crop)] : []), ...(warning ? [`Warning: ${warning}`] : [])];
}

/** For the few bytes of text inside a volume or a mesh, which stay when the file beside it is lost. */
export const tagOf = ({ mayShowHead, crop }: Subject): string =>
  crop ? 'cropped' : mayShowHead ? 'may show a face' : '';
