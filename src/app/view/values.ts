import type { Header } from '../../dicom/header.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { readValues } from '../../imaging/volume/scan.js';
import { derivationIn } from '../../pipeline/classify/derivation.js';

/** A map's values are counted in steps of its slope, since whole units would leave it a few greys. */
export const valueStepOf = (header: Header): number =>
  derivationIn(header).map ? Math.min(1, Math.abs(header.rescaleSlope)) : 1;

/** Hounsfield values, or a map's own. */
export async function valuesToShow(path: string): Promise<Int16Array> {
  const file = await readDicom(path);
  return readValues(file, valueStepOf(headerOf(file)));
}
