import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { readValues } from '../../imaging/volume/scan.js';
import { derivationIn } from '../../pipeline/classify/derivation.js';

/** Hounsfield values. A map's are counted in steps of its slope, since whole units would leave it a few greys. */
export async function valuesToShow(path: string): Promise<Int16Array> {
  const file = await readDicom(path);
  const header = headerOf(file);
  return readValues(file, derivationIn(header).map ? Math.min(1, Math.abs(header.rescaleSlope)) : 1);
}
