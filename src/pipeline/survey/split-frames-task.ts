import { items, type Dataset } from '../../dicom/dataset.js';
import { classicFrame } from '../../dicom/enhanced.js';
import { DicomError } from '../../dicom/error.js';
import { readPixels } from '../../dicom/pixels.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { isColour, kindOf } from '../../imaging/stacks/kind.js';
import { withRandomAccess, writeFrame, type FrameFile } from '../../store/spool/frames.js';
import { completeCtImage } from '../anonymise/ct-image.js';

const PIXEL_GROUP = Tags.Rows >>> 16;

/** Describes the pixels as they are once decoded, lossy history included. */
function describeDecoded(image: Dataset, file: DicomFile): void {
  const complete = new Map(image);
  completeCtImage(complete, { ...file, dataset: image });
  for (const [tag, element] of complete) if (tag >>> 16 === PIXEL_GROUP) image.set(tag, element);
}

/** Writes each frame of an enhanced image as `<prefix><number>.dcm`. After a failure the caller clears them away. */
export async function splitFrames({ path, prefix }: { path: string; prefix: string }): Promise<FrameFile[]> {
  const file = await readDicom(path);
  const header = headerOf(file);
  const described = items(file.dataset, Tags.PerFrameFunctionalGroupsSequence).length;
  if (described !== header.frames) throw new DicomError(`It has ${header.frames} frame(s), but describes ${described}`);
  if (isColour(header)) throw new DicomError('It is in colour');
  const object = { classUid: header.sopClassUid, uid: header.sopInstanceUid || path };

  return withRandomAccess(file, prefix, async (readable) => {
    const written: FrameFile[] = [];
    for (let frame = 0; frame < header.frames; frame++) {
      const image = classicFrame(file.dataset, object, frame);
      describeDecoded(image, file);
      const slice = headerOf({ ...file, dataset: image });
      // It would be set aside, and the rest filed without it.
      if (!slice.plane && kindOf(slice) === 'slice') {
        throw new DicomError(`Frame ${frame + 1} has no usable position, orientation or pixel spacing`);
      }
      const pixels = await readPixels(readable, frame);
      written.push(await writeFrame(`${prefix}${String(frame + 1).padStart(6, '0')}.dcm`, file, image, pixels));
    }
    return written;
  });
}
