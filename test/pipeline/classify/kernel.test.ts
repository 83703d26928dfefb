import { expect, it } from 'vitest';
import type { Header } from '../../../src/dicom/header.js';
import { readKernel, type SiteKernels } from '../../../src/pipeline/classify/header/kernel.js';
import { header } from '../../imaging/stacks/slices.js';

const read = (manufacturer: string, kernel: string, more: Partial<Header> = {}, site: SiteKernels = {}) =>
  readKernel(header({ manufacturer, kernel: kernel.split('\\'), ...more }), site);

it.each([
  ['GE MEDICAL SYSTEMS', 'STANDARD;SOFT;STD', 'BONE;BONEPLUS;EDGE;LUNG', 'DETAIL;CHEST;B;BONELESS'],
  ['Siemens Healthineers', 'B31s;I30f\\3;Br40d;Br44', 'B50f;U90u;I70h\\2;Br56;Hr60', 'B45f;B46f;Br49;Br54d'],
  ['Philips', 'A;B;UB;IMR1,Soft Tissue;IMR2,Routine', 'YA;YD;L', 'C;D;E;EB;UC;YE'],
  ['TOSHIBA', 'FC01;FC18;FC26;FC41;FC43;FC68;BODY_SHARP', 'FC30;FC35;FC56;FC80;FC86', 'FC19;FC42;FC300'],
  ['UIH', 'B_SOFT_B', 'B_SHARP_C;B_VSHARP_D', 'B_OTHER'],
  ['', 'STANDARD;B31s', 'BONE;FC30', 'B;L;000000;'],
])('knows the names of "%s"', (maker, smooth, sharp, neither) => {
  for (const name of smooth.split(';'))
    expect(read(maker, name), name).toMatchObject({ value: 'smooth', strength: 'stated' });
  for (const name of sharp.split(';'))
    expect(read(maker, name), name).toMatchObject({ value: 'sharp', strength: 'stated' });
  for (const name of neither.split(';'))
    expect(read(maker, name), name).toMatchObject({ value: null, strength: 'silent' });
});

it("takes another maker's name as a hint only", () => {
  expect(read('Philips', 'FC30')).toMatchObject({ value: 'sharp', strength: 'hint' });
});

it("asks the group, then the site's names, then the table", () => {
  const site = { ge: { sharp: ['Standard'] }, Toshiba: { smooth: ['FC42'] }, Acme: { sharp: ['K9'] } };
  expect(read('GE MEDICAL SYSTEMS', 'STANDARD', { kernelGroup: 'SOFT_TISSUE' }, site).value).toBe('smooth');
  expect(read('GE MEDICAL SYSTEMS', 'STANDARD', {}, site).value).toBe('sharp');
  expect(read('Canon Medical Systems', 'FC42', {}, site).value).toBe('smooth');
  expect(read('ACME Imaging', 'K9', {}, site).value).toBe('sharp');
  expect(read('Image Works', 'STANDARD', {}, site).value).toBe('smooth');
});

it.each([
  ['EPAULE OS', 'sharp'],
  ['OS1.25', 'sharp'],
  ['Knochenfenster', 'sharp'],
  ['spalla osso', 'sharp'],
  ['EPAULE_STD', 'smooth'],
  ['tissus mous', 'smooth'],
  ['Weichteile', 'smooth'],
  ['DOS 0.5 mm', null],
  ['OS + STD', null],
])('reads %s where the name does not say', (seriesDescription, value) => {
  expect(read('GE', 'DETAIL', { seriesDescription, studyDescription: 'BONE' }).value).toBe(value);
});

it('doubts a name that the description contradicts', () => {
  const { strength, evidence } = read('GE', 'STANDARD', { seriesDescription: 'EPAULE OS' });
  expect(strength).toBe('conflict');
  expect(evidence.join()).toMatch(/STANDARD.*OS/);
});
