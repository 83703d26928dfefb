import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Header } from '../../../src/dicom/header.js';
import { readHeader, type Readings } from '../../../src/pipeline/classify/header/read-header.js';
import type { Reading } from '../../../src/pipeline/classify/header/reading.js';
import { header } from '../../imaging/stacks/slices.js';
import { classifyHeaders } from './headers-alone.js';

type Given = string | Partial<Header>;
const headerWith = (given: Given) => header(typeof given === 'string' ? { seriesDescription: given } : given);
const read = (given: Given) => readHeader(headerWith(given), {});
const texts = (seriesDescription: string, studyDescription: string, more = {}) => ({
  seriesDescription,
  studyDescription,
  ...more,
});
const named = (name: string) => ({ patient: { ...header().patient, name } });

/** A hint has a question mark, and a conflict an exclamation mark. */
function told({ value, strength, evidence }: Reading<unknown>) {
  if (strength === 'silent') return value ?? 'silent';
  expect(evidence).not.toEqual([]);
  return `${value}${{ stated: '', hint: '?', conflict: '!' }[strength]}`;
}

const TOPICS = {
  region: ({ region }: Readings) => `${told(region.series)} in ${told(region.study)}`,
  side: ({ side }: Readings) => told(side),
  kernel: ({ kernel }: Readings) => told(kernel),
  prosthesis: ({ prosthesis }: Readings) => told(prosthesis),
  namesImplant: ({ namesImplant }: Readings) => `${namesImplant}`,
  isArthrogram: ({ isArthrogram }: Readings) => `${isArthrogram}`,
  phantoms: ({ phantoms }: Readings) => told(phantoms),
};
type Topic = keyof typeof TOPICS;

function answers(topic: Topic, table: Record<string, Given[]>) {
  describe(topic, () => {
    const rows = Object.entries(table).flatMap(([answer, list]) => list.map((given) => [given, answer] as const));
    it.each(rows)('%j: %s', (given, answer) => expect(TOPICS[topic](read(given))).toBe(answer));
  });
}

// The series' region, in the study's.
answers('region', {
  'shoulder in silent': [
    'Épaule',
    'CT_SHOULDER',
    'Schultergelenk',
    'TC spalla',
    'CT W/O SHOULDER',
    'THORAX + EPAULE',
    'SHOULDER HUMERAL HEAD',
  ],
  'silent in shoulder': [texts('OS', 'EPAULE', { bodyPart: 'CHEST' }), { bodyPart: 'SHOULDER' }],
  'shoulder? in shoulder': [texts('SCAPULA', 'EPAULE')],
  'shoulder? in silent': ['HUMERUS', 'tête humérale', 'Schulterblatt', 'POLYTRAUMA'],
  'silent in shoulder?': [texts('OS', 'EPAULE ET COUDE')],
  'silent in shoulder!': [texts('OS', 'EPAULE', { protocolName: 'COUDE' })],
  'elbow in silent': ['Ellenbogen', 'gomito sx', 'RADIAL HEAD', 'COUDE SANS EPAULE', 'COUDE D'],
  'elbow in shoulder': [texts('COUDE', 'EPAULE', { bodyPart: 'SHOULDER' })],
  'thorax in silent': ['CHEST/ABD/PELVIS', 'Torace', 'THORAX', 'CHEST'],
  'silent in thorax': [{ bodyPart: 'LUNG' }],
  'other in silent': ['Schädel', 'THORACIC SPINE'],
  'remote in silent': ['HANCHE D', 'Hüfte', 'knee', 'KNEE LEFT', 'PROTHESE HANCHE D'],
  'remote in shoulder': [texts('GENOU', 'EPAULE')],
  'silent in silent': ['', 'HEAD FIRST 1.25', 'SHIPMENT', { bodyPart: 'EXTREMITY' }],
});

answers('side', {
  right: [
    'EPAULE D',
    'épaule dte',
    'EPAULE_DROITE_OS',
    'EpauleD',
    'EPAULE 0.6 OS D',
    'EPAULE 1.2 D',
    'Schulter re.',
    'rechte Schulter',
    'spalla dx',
    'R SHOULDER',
    'SHOULDER RT',
    "SCANNER DE L'EPAULE D",
    'EPAULE D BRAS GAUCHE LEVE',
    texts('OS D', 'EPAULE'),
    texts('OS', 'EPAULE DROITE'),
    texts('EPAULE D', 'EPAULES BILAT'),
    texts('OS', 'EPAULES BILAT', { laterality: 'R' }),
  ],
  left: [
    'EPAULE G 3D',
    'EPAULE G 2 D',
    'EPAULE G Br40d',
    "ARTHRO D'EPAULE G",
    'SCANNER D EPAULE GAUCHE',
    'EPAULE G DR MARTIN',
    'Schulter li',
    'spalla sx',
    'SHOULDER LEFT RE-SCAN',
    texts('EPAULE G', 'EPAULE D'),
    texts('EPAULE', '', { laterality: 'L' }),
    { laterality: 'L' },
  ],
  both: ['EPAULE D+G', 'épaules droite et gauche', 'Schulter bds', 'bilateral shoulders', '2 EPAULES'],
  'both?': ['EPAULES', 'EPAULE D PTE G', 'RIGHT KNEE LEFT SHOULDER'],
  'left!': [
    texts('EPAULE D', '', { laterality: 'L' }),
    texts('OS', 'EPAULE D', { laterality: 'L' }),
    texts('OS', 'EPAULE G', { protocolName: 'EPAULE D' }),
  ],
  'left?': ['EPAULE GROUPE G'],
  'null!': [texts('EPAULE CONTROLATERALE', 'EPAULE D')],
  silent: [
    'COUDE D',
    'THORAX',
    'KNEE LEFT',
    'EPAULE',
    'EPAULE 3D',
    'EPAULE 3-D',
    'EPAULE DR MARTIN',
    'VITAMINE D',
    texts('EPAULE', 'GENOU GAUCHE'),
  ],
});

answers('prosthesis', {
  true: [
    'EPAULE D PTE',
    'EPAULE DTE PTEI',
    'RIGHT SHOULDER s/p TSA',
    'EPAULE D post-op',
    'Schulterprothese rechts',
    'protesi spalla dx',
    'EPAULE D SANS INJECTION PTE',
    'SHOULDER RIGHT W/O POSTOP',
    texts('EPAULE D', 'CONTROLE POSTOPERATOIRE'),
    'EPAULES BILAT POSTOP',
    'EPAULE PTE',
  ],
  false: [
    'SANS PTE',
    'EPAULE D SANS PROTHESE',
    'EPAULE D pas de prothèse',
    'right shoulder pre-op planning for a prosthesis',
    'EPAULE D BILAN AVANT PTE',
    'Schulter re Prothesenplanung',
    'Schulter re präoperativ TEP',
    'EPAULE D NON OPEREE',
    texts('EPAULE D PREOP', 'EPAULE PTE'),
  ],
  'true?': [
    'PROTHESE HANCHE D',
    'EPAULE D PREOP REPRISE PTE',
    'EPAULE D POSTOP LATARJET',
    'EPAULE D PTE CONTROLATERALE',
    texts('EPAULE D', '', { protocolName: 'EPAULE PROTHESE' }),
  ],
  'false?': ['EPAULE D POUR PTE'],
  silent: ['', 'EPAULE D', 'EPAULE D POST CONTRASTE', 'ARTHRO EPAULE D'],
});

answers('namesImplant', {
  true: ['EPAULE D PTE', texts('OS', 'Schulterprothese')],
  false: ['EPAULE D', 'EPAULE D POSTOP', 'TEP CT'],
});

answers('isArthrogram', {
  true: ["ARTHRO D'EPAULE G", texts('OS', 'ARTHROSCANNER EPAULE'), 'shoulder arthrogram'],
  false: ['EPAULE D', 'ARTHROSE EPAULE', 'shoulder arthroplasty'],
});

answers('phantoms', {
  true: ['EPAULE D avec fantôme', 'with phantoms', 'Schulter mit Phantom', 'spalla con fantoccio', 'SANS IV FANTOME'],
  silent: ['EPAULE D'],
  false: ['sans fantôme', 'w/o calibration phantom', 'ohne Phantom', 'SANS PROTHESE NI FANTOME'],
  'true?': ['EPAULE QCT'],
});

it('gives both halves of a contradiction', () => {
  expect(read(texts('EPAULE DROITE', '', { laterality: 'L' })).side.evidence.join()).toMatch(/says L\..*says DROITE\./);
});

describe("the patient's name", () => {
  it.each<[string, Given, Topic, string]>([
    ['GAUCHE^PAUL', 'EPAULE DROITE GAUCHE', 'side', 'right'],
    ['GAUCHE^PAUL', texts('EPAULE MR GAUCHE', 'EPAULE D'), 'side', 'right'],
    ['Links^Anna', 'Schulter Links', 'side', 'silent'],
    ['Coudé^Jean', 'JEAN COUDE', 'region', 'silent in silent'],
    ['Coudé^Jean', texts('COUDE', 'EPAULE'), 'region', 'silent in shoulder'],
    ['BONE^TOM', 'SHOULDER BONE', 'kernel', 'silent'],
  ])('%s is no evidence in %j', (name, given, topic, expected) => {
    const readings = read({ ...(typeof given === 'string' ? texts(given, '') : given), ...named(name) });
    expect(TOPICS[topic](readings)).toBe(expected);
    expect(JSON.stringify(readings).toUpperCase()).not.toContain(name.slice(0, 4).toUpperCase());
  });
});

it('quotes no free text', () => {
  const word = fc.constantFrom(
    'EPAULE',
    'Schulter',
    'D',
    'links',
    'PTE',
    'POSTOP',
    'SANS',
    'OS',
    'phantom',
    'B_SOFT_',
    'IMR',
    'Zqx',
    ' ',
    '_',
    'é',
  );
  const text = fc.array(word, { maxLength: 8 }).map((words) => words.join(''));
  const fields = {
    seriesDescription: text,
    studyDescription: text,
    protocolName: text,
    bodyPart: text,
    laterality: text,
    manufacturer: text,
    kernelGroup: text,
    kernel: fc.array(text, { maxLength: 2 }),
  };
  fc.assert(
    fc.property(fc.record(fields), (given) => {
      expect(JSON.stringify([read(given), classifyHeaders(headerWith(given), {})])).not.toMatch(/zqx/i);
    }),
    { seed: 7, numRuns: 300 },
  );
});
