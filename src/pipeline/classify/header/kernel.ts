import type { Header } from '../../../dicom/header.js';
import type { Kernel } from '../../../scase/types.js';
import { KERNEL_GROUPS, MAKERS, quotable, type Maker } from './kernel-names.js';
import { reading, type Reading } from './reading.js';
import { statementsOf, type Mention } from './sources.js';
import { findKernelWords } from './vocabulary.js';
import { termsOf } from './words.js';

/** The site's own kernel names, by maker. They come before the built-in ones. */
export type SiteKernels = Record<string, { sharp?: string[]; smooth?: string[] }>;

const capitals = (text: string): string => text.trim().toUpperCase();
const spaced = (text: string): string => capitals(text.replace(/[^\p{L}\d]+/gu, ' '));
const makerOf = (manufacturer: string): Maker | undefined =>
  MAKERS.find(({ pattern }) => pattern.test(spaced(manufacturer)));

function fromGroup(header: Header): Reading<Kernel> | null {
  const group = capitals(header.kernelGroup);
  const kernel = KERNEL_GROUPS.get(group);
  return kernel ? reading(kernel, 'stated', `ConvolutionKernelGroup is ${group}, which is ${kernel}.`) : null;
}

function fromSite(header: Header, siteKernels: SiteKernels): Reading<Kernel> | null {
  const maker = makerOf(header.manufacturer);
  const names = [header.kernel.join('\\'), ...header.kernel].map(capitals);
  for (const [key, lists] of Object.entries(siteKernels)) {
    const named = ` ${spaced(header.manufacturer)} `.includes(` ${spaced(key)} `);
    if (!named && !(maker && maker === makerOf(key))) continue;
    for (const kernel of ['sharp', 'smooth'] as const) {
      const name = lists[kernel]?.find((listed) => names.includes(capitals(listed)));
      if (name) return reading(kernel, 'stated', `The configuration lists the kernel ${name} as ${kernel}.`);
    }
  }
  return null;
}

function fromTable(header: Header): Reading<Kernel> | null {
  const own = makerOf(header.manufacturer);
  const names = [...header.kernel, header.kernel.join(' ')].map(capitals);
  for (const maker of [...(own ? [own] : []), ...MAKERS.filter(({ distinctive }) => distinctive)]) {
    for (const name of names) {
      const sharpness = maker.judge(name);
      if (!sharpness) continue;
      const subject = `The ${maker.name} kernel ${quotable(name)}`;
      if (sharpness === 'unclear') return reading<Kernel>(null, 'silent', `${subject} is between sharp and smooth.`);
      if (!own || own === maker) return reading(sharpness, 'stated', `${subject} is ${sharpness}.`);
      return reading(sharpness, 'hint', `${subject} is ${sharpness}, but the scanner's maker is ${own.name}.`);
    }
  }
  return null;
}

function mentionIn(words: string[]): Mention<Kernel> | null {
  const found = findKernelWords(words).filter(({ meaning }) => meaning !== 'noise');
  const [sharp, smooth] = ['sharp', 'smooth'].map((kernel) => found.some(({ meaning }) => meaning === kernel));
  if (sharp === smooth) return sharp ? { value: null, clear: false, terms: termsOf(found) } : null;
  return { value: sharp ? 'sharp' : 'smooth', clear: true, terms: termsOf(found) };
}

/** Sharp or smooth: from the kernel's group or name, checked against the series description. */
export function readKernel(header: Header, siteKernels: SiteKernels): Reading<Kernel> {
  const unknown = header.kernel.some(capitals)
    ? "The kernel's name is not a known one."
    : 'The header names no kernel.';
  const named =
    fromGroup(header) ?? fromSite(header, siteKernels) ?? fromTable(header) ?? reading<Kernel>(null, 'silent', unknown);
  // The other texts are shared by all the reconstructions of a study.
  const described = statementsOf(header, mentionIn).find(
    ({ source, masked }) => source === 'seriesDescription' && !masked,
  );
  if (!described) return named;

  const evidence = [...named.evidence, described.sentence];
  if (described.value === null) return { ...named, evidence };
  if (named.value === null || named.value === described.value) return reading(described.value, 'stated', ...evidence);
  return reading(named.value, 'conflict', ...evidence, 'These contradict each other.');
}
