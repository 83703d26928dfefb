// Which shoulders `--crop shoulder` takes from a series, and which pixels for each.
import { liesOnItsSide } from '../imaging/anatomy/regions/roll.js';
import { boxAround } from '../imaging/crop/box.js';
import { blanking, cutOf, cutScan, type Cut } from '../imaging/crop/cut.js';
import { headRoomOf } from '../imaging/crop/head-room.js';
import { AIR_HU } from '../imaging/volume/hounsfield.js';
import type { Scan } from '../imaging/volume/scan.js';
import type { Volume } from '../imaging/volume/volume.js';
import type { FoundGirdle } from '../pipeline/classify/classifier.js';
import { EACH_SIDE, opposite, type OneSide } from '../scase/matching/sides.js';
import type { SeriesClass, Side } from '../scase/types.js';

/** Above the noise of air, and below skin that fills a part of a voxel. */
const MATTER_HU = -800;
const NEXT = 'Export it without --crop if it shows no head, or leave it out.';

export interface Crop {
  side: OneSide;
  cut: Cut;
  /** Whether anything in the box is replaced by air. */
  isBlanked: boolean;
  /** What the box may lack, in sentences. */
  doubts: string[];
}

/** A contralateral series was filed for the other shoulder, and holds that one only. Null stands for a side that is not known. */
export function sideOfInterest(side: Side | null, seriesClass: SeriesClass | null): Side | null {
  return side && side !== 'both' && seriesClass?.anatomy === 'contralateral' ? opposite(side) : side;
}

function chosen(girdles: FoundGirdle[], side: Side): FoundGirdle[] {
  const joints = EACH_SIDE.flatMap((each) =>
    girdles.filter(({ pose, extent }) => pose.side === each && extent !== 'scapula'),
  );
  if (joints.length === 0) throw new Error(`No shoulder joint was found in it, so it cannot be cropped. ${NEXT}`);
  if (side === 'both') {
    const complete = joints.filter(({ extent }) => extent === 'complete');
    return complete.length > 0 ? complete : joints;
  }
  const own = joints.filter(({ pose }) => pose.side === side);
  if (own.length > 0) return own;
  throw new Error(
    `No ${side} shoulder was found in it, only the ${opposite(side)} one. If its side or class is wrong, correct that with \`shoulderdb amend\`. ${NEXT}`,
  );
}

async function blanksMatter(scan: Scan, cut: Cut): Promise<boolean> {
  const whole = cutScan(scan, { ...cut, blanksIn: () => [] }, AIR_HU);
  for (const index of cut.planes.keys()) {
    const blanks = cut.blanksIn(index);
    const values = blanks.length > 0 ? await whole.read(index) : [];
    if (blanks.some((at) => values[at]! > MATTER_HU)) return true;
  }
  return false;
}

/** One crop for each shoulder of interest. `volume` is the scan, reduced, and `girdles` are the shoulders in it. */
export async function cropsOf(
  scan: Scan,
  volume: Volume,
  girdles: FoundGirdle[],
  wanted: Side | null,
): Promise<Crop[]> {
  const taken = chosen(girdles, wanted ?? 'both');
  if (taken.some(({ head }) => liesOnItsSide(volume, head.centre[2])))
    throw new Error(
      `The patient lies on one side, which the header does not say, so a crop could keep the jaw. ${NEXT}`,
    );
  const crops: Crop[] = [];
  for (const girdle of taken) {
    const { side } = girdle.pose;
    const plain = cutOf(scan, boxAround(volume, girdle));
    const blanked = blanking(plain, volume, headRoomOf(volume, girdle));
    const isBlanked = await blanksMatter(scan, blanked);
    const doubts = [
      girdle.extent === 'cut' && `The ${side} shoulder is cut by the edge of the scan.`,
      girdle.humerus.isLost && `The ${side} humerus could not be followed to its end, so see that the crop holds it.`,
      wanted === 'both' && taken.length === 1 && `No complete ${opposite(side)} shoulder was found.`,
    ].filter((doubt) => doubt !== false);
    crops.push({ side, cut: isBlanked ? blanked : plain, isBlanked, doubts });
  }
  return crops;
}
