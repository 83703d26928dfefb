import type { Kernel } from '../../../scase/types.js';

/** `unclear` is a name that we know to lie between the two. */
export type Sharpness = Kernel | 'unclear';

export interface Maker {
  name: string;
  /** Finds the maker in Manufacturer. */
  pattern: RegExp;
  /** Judges a whole kernel name, in capitals; null for one that is not this maker's. */
  judge: (kernel: string) => Sharpness | null;
  /** Its names mean something even where the header names no maker, which single letters do not. */
  distinctive: boolean;
}

const SIEMENS_SMOOTH_UP_TO = 44;
const SIEMENS_OLD_SHARP_FROM = 50;
const SIEMENS_NEW_SHARP_FROM = 56;

function judgeSiemens(kernel: string): Sharpness | null {
  const [, family, digits] = /^([BCDHIJQSTU]|[BHQSU][CFLPRV])(\d\d)[A-Z]?$/.exec(kernel) ?? [];
  if (!family) return null;
  if (Number(digits) <= SIEMENS_SMOOTH_UP_TO) return 'smooth';
  return Number(digits) >= (family.length === 1 ? SIEMENS_OLD_SHARP_FROM : SIEMENS_NEW_SHARP_FROM)
    ? 'sharp'
    : 'unclear';
}

function byLists(lists: Partial<Record<Sharpness, RegExp>>): Maker['judge'] {
  return (kernel) => (['smooth', 'sharp', 'unclear'] as const).find((kind) => lists[kind]?.test(kernel)) ?? null;
}

export const MAKERS: Maker[] = [
  {
    name: 'GE',
    pattern: /^GE(MS|HC)?\b|\bGENERAL ELECTRIC\b/,
    judge: byLists({
      smooth: /^(STANDARD|SOFT|STD)$/,
      sharp: /^(BONE|BONEPLUS|EDGE|LUNG)$/,
      unclear: /^(DETAIL|CHEST)$/,
    }),
    distinctive: true,
  },
  { name: 'Siemens', pattern: /\bSIEMENS/, judge: judgeSiemens, distinctive: true },
  {
    name: 'Philips',
    pattern: /\bPHILIPS/,
    judge: byLists({
      smooth: /^(A|B|UB|IMR ?\d?[, ]*(SOFT ?TISSUE|ROUTINE))$/,
      sharp: /^(Y[A-D]|L)$/,
      unclear: /^(C|D|E|EB|UC)$/,
    }),
    distinctive: false,
  },
  {
    name: 'Canon',
    pattern: /\b(CANON|TOSHIBA)/,
    judge: byLists({
      smooth: /^(FC(0[1-9]|1[0-8]|2[1-6]|4[13]|6[3-8])|BODY_SHARP)$/,
      sharp: /^FC(3[015]|5[0-6]|8[0-6])$/,
    }),
    distinctive: true,
  },
  {
    name: 'United Imaging',
    pattern: /\b(UIH|UNITED IMAGING)\b/,
    judge: byLists({ smooth: /^B_SOFT_\w+$/, sharp: /^B_V?SHARP_\w+$/ }),
    distinctive: true,
  },
];

/** The defined terms of Convolution Kernel Group that say how sharp a kernel is. */
export const KERNEL_GROUPS = new Map<string, Kernel>([
  ['BONE', 'sharp'],
  ['LUNG', 'sharp'],
  ['SOFT_TISSUE', 'smooth'],
  ['BRAIN', 'smooth'],
]);

/** A name as it may be quoted: the open end of a United Imaging name is free text. */
export const quotable = (kernel: string): string => kernel.replace(/^(B_[A-Z]+_)\w{3,}$/, '$1*');
