import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { heightsOf, pixelDigests, valuesOf, withIdentity } from '../support/dcmtk.js';
import { realCt } from '../support/needs.js';
import { filesUnder, type Site } from '../support/site.js';

/** The slices in a patient's CT folders, by label. */
export function filedSeries(site: Site, ipp: string) {
  const series: Record<string, string[]> = {};
  for (const file of site.tree()) {
    const label = new RegExp(`/CT-[PN]\\d+-${ipp}-(\\w+)/dicom/`).exec(file)?.[1];
    if (label) (series[label] ??= []).push(path.join(site.dataDir, file));
  }
  return series;
}

/** The patient has one CT folder, which holds exactly the pixels of `sent`, in that order. */
export function expectFiledOnce(site: Site, ipp: string, sent: string[]) {
  const series = Object.values(filedSeries(site, ipp));
  expect(series.map((paths) => paths.length)).toEqual([sent.length]);
  expect(pixelDigests(series[0])).toEqual(pixelDigests(sent));
}

export async function reviewOf(site: Site, ipp: string) {
  const entries: { id: string; state: string; ipp: string; slices: number; reason: string }[] = await site.json(
    'review',
    'list',
  );
  return entries.filter((entry) => entry.ipp === ipp);
}

export const spooled = (site: Site) => filesUnder(path.join(site.stateDir, 'spool'));

export function logOf(site: Site) {
  const folder = path.join(site.stateDir, 'logs');
  return filesUnder(folder)
    .map((name) => readFileSync(path.join(folder, name), 'utf8'))
    .join('\n');
}

export const LEFT_SHOULDER = {
  PatientID: '918819',
  PatientName: 'Modelpatient^Delphine',
  PatientBirthDate: '19480309',
  SeriesDescription: 'EPAULE GAUCHE',
};

/** The real left shoulder under a made-up identity, in the order of its instance numbers. */
export function leftShoulder() {
  const paths = withIdentity(realCt('shoulder-left'), LEFT_SHOULDER);
  const numbers = valuesOf(paths, 'InstanceNumber').map(Number);
  return paths.toSorted((a, b) => numbers[paths.indexOf(a)] - numbers[paths.indexOf(b)]);
}

/** The whole tree of a site that has received `leftShoulder()` and nothing else. */
export function expectLeftShoulderFiled(site: Site, sent: string[]) {
  const [caseFolder, ctFolder] = ['P/0/0/P1-918819', 'P/0/0/P1-918819/CT-P1-918819-2'];
  const slices = sent.map((_, n) => `${ctFolder}/dicom/P1-918819_MD-soft.${String(n + 1).padStart(4, '0')}.dcm`);
  expect(site.tree().filter((file) => /^[PN]\//.test(file))).toEqual([
    ...slices,
    `${ctFolder}/series.json`,
    `${caseFolder}/readme.txt`,
  ]);
  expect(readFileSync(path.join(site.dataDir, caseFolder, 'readme.txt'), 'utf8').trimEnd()).toBe(
    'P1-918819 (MD) Left\r\n\r\nCT-P1-918819-2 Shoulder Smooth without phantoms 0.976562 mm 51 slices',
  );

  const filed = slices.map((file) => path.join(site.dataDir, file));
  expect(heightsOf(filed)).toEqual(heightsOf(sent));
  expect(pixelDigests(filed)).toEqual(pixelDigests(sent));
  const distinct = (keyword: string) => [...new Set(valuesOf(filed, keyword))];
  expect(distinct('TransferSyntaxUID')).toEqual(['1.2.840.10008.1.2.1']);
  expect(distinct('PatientName')).toEqual(['P1_918819^MD_soft']);
  expect(distinct('PatientBirthDate')).toEqual(['']);
  expect(distinct('SOPInstanceUID')).toHaveLength(sent.length);
}
