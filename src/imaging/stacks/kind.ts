import { isEnhancedCt } from '../../dicom/enhanced.js';
import type { Header } from '../../dicom/header.js';
import { SopClass } from '../../dicom/uids.js';

export type Kind = 'slice' | 'scout' | 'enhanced' | 'capture' | 'rendering' | 'no-image' | 'not-ct';

const SCOUT = /\b(LOCALIZER|SCOUT|TOPOGRAM|SURVIEW|SCANOGRAM)\b/;
const CAPTURE = /\b(SCREEN ?SAVE|SCREENSHOT|DOSE|PROT)\b/;
const RENDERING = /\b(3D|VRT?|SSD|MIP|MINIP|RENDER(ED|ING)?)\b/;

/** What an object is, by its class and ImageType. */
export function kindOf(header: Header): Kind {
  const imageType = header.imageType.join('\\').toUpperCase().replaceAll('_', ' ');
  if (!header.hasPixels) return 'no-image';
  // The multi-frame capture classes extend the UID of the plain one.
  if (`${header.sopClassUid}.`.startsWith(`${SopClass.SecondaryCapture}.`)) return 'capture';
  const enhanced = isEnhancedCt(header.sopClassUid);
  if (!enhanced && !isCtImage(header)) return 'not-ct';
  if (header.modality !== '' && header.modality.toUpperCase() !== 'CT') return 'not-ct';
  if (SCOUT.test(imageType)) return 'scout';
  if (enhanced || header.frames > 1) return 'enhanced';
  // A reconstruction stays one, whatever processing its later values name.
  if (imageType.startsWith('ORIGINAL\\PRIMARY\\AXIAL')) return 'slice';
  if (CAPTURE.test(imageType)) return 'capture';
  return RENDERING.test(imageType) ? 'rendering' : 'slice';
}

export const isColour = (header: Header): boolean =>
  header.samplesPerPixel > 1 || /^(RGB|YBR|PALETTE)/i.test(header.photometric);

export const isCtImage = (header: Header): boolean => header.sopClassUid === SopClass.CtImage;
