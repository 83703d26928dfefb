import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Header } from '../../../src/dicom/header.js';
import { readProsthesis } from '../../../src/pipeline/classify/header/prosthesis.js';
import type { Findings } from '../../../src/scase/types.js';
import { header } from '../../imaging/stacks/slices.js';
import { classifyHeaders } from './headers-alone.js';

type Given = string | Partial<Header>;
const classify = (given: Given) =>
  classifyHeaders(header(typeof given === 'string' ? { seriesDescription: given } : given), {});
const texts = (seriesDescription: string, studyDescription: string, more = {}) => ({
  seriesDescription,
  studyDescription,
  ...more,
});
const named = (name: string) => ({ patient: { ...header().patient, name } });

/** Each answer is a value, with a question mark where it must not be sure. */
function answers(topic: keyof Findings, table: Record<string, Given[]>) {
  describe(topic, () => {
    const rows = Object.entries(table).flatMap(([answer, list]) => list.map((given) => [given, answer] as const));
    it.each(rows)('%j: %s', (given, answer) => {
      const { value, sure, evidence } = classify(given)[topic];
      expect(`${value}${sure ? '' : '?'}`).toBe(answer);
      expect(evidence).not.toEqual([]);
    });
  });
}

answers('anatomy', {
  shoulder: [
    'Épaule',
    'CT_SHOULDER',
    'Schultergelenk',
    'TC spalla',
    'CT W/O SHOULDER',
    'THORAX + EPAULE',
    'SHOULDER HUMERAL HEAD',
    texts('OS', 'EPAULE', { bodyPart: 'CHEST' }),
    texts('SCAPULA', 'EPAULE'),
    { bodyPart: 'SHOULDER' },
  ],
  'shoulder?': [
    'HUMERUS',
    'tête humérale',
    'Schulterblatt',
    'POLYTRAUMA',
    texts('OS', 'EPAULE ET COUDE'),
    texts('OS', 'EPAULE', { protocolName: 'COUDE' }),
  ],
  elbow: [
    'Ellenbogen',
    'gomito sx',
    'RADIAL HEAD',
    'COUDE SANS EPAULE',
    texts('COUDE', 'EPAULE', { bodyPart: 'SHOULDER' }),
  ],
  thorax: ['CHEST/ABD/PELVIS', 'Torace', { bodyPart: 'LUNG' }],
  other: ['HANCHE D', 'Hüfte', 'knee', 'Schädel', 'THORACIC SPINE', texts('GENOU', 'EPAULE')],
  'null?': ['', 'HEAD FIRST 1.25', 'SHIPMENT', { bodyPart: 'EXTREMITY' }],
});

answers('shoulders', {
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
  ],
  both: ['EPAULE D+G', 'épaules droite et gauche', 'Schulter bds', 'bilateral shoulders', '2 EPAULES'],
  none: ['COUDE D', 'THORAX', 'KNEE LEFT'],
  'both?': ['EPAULES', 'EPAULE D PTE G', 'RIGHT KNEE LEFT SHOULDER'],
  'left?': [
    texts('EPAULE D', '', { laterality: 'L' }),
    texts('OS', 'EPAULE D', { laterality: 'L' }),
    texts('OS', 'EPAULE G', { protocolName: 'EPAULE D' }),
    'EPAULE GROUPE G',
    { laterality: 'L' },
  ],
  'null?': [
    'EPAULE',
    'EPAULE 3D',
    'EPAULE 3-D',
    'EPAULE DR MARTIN',
    'VITAMINE D',
    texts('EPAULE', 'GENOU GAUCHE'),
    texts('EPAULE CONTROLATERALE', 'EPAULE D'),
  ],
});

answers('prosthesis', {
  right: [
    'EPAULE D PTE',
    'EPAULE DTE PTEI',
    'RIGHT SHOULDER s/p TSA',
    'EPAULE D post-op',
    'Schulterprothese rechts',
    'protesi spalla dx',
    'EPAULE D SANS INJECTION PTE',
    'SHOULDER RIGHT W/O POSTOP',
    texts('EPAULE D', 'CONTROLE POSTOPERATOIRE'),
  ],
  none: [
    'EPAULE D',
    'EPAULE D SANS PROTHESE',
    'EPAULE D pas de prothèse',
    'right shoulder pre-op planning for a prosthesis',
    'EPAULE D BILAN AVANT PTE',
    'Schulter re Prothesenplanung',
    'Schulter re präoperativ TEP',
    'EPAULE D NON OPEREE',
    'EPAULE D POST CONTRASTE',
    'PROTHESE HANCHE D',
    texts('EPAULE D PREOP', 'EPAULE PTE'),
  ],
  'right?': [
    'EPAULE D PREOP REPRISE PTE',
    'EPAULE D POSTOP LATARJET',
    'EPAULE D PTE CONTROLATERALE',
    texts('EPAULE D', '', { protocolName: 'EPAULE PROTHESE' }),
  ],
  'both?': ['EPAULES BILAT POSTOP', 'EPAULE PTE'],
  'none?': ['EPAULE D POUR PTE'],
});

answers('phantoms', {
  true: ['EPAULE D avec fantôme', 'with phantoms', 'Schulter mit Phantom', 'spalla con fantoccio', 'SANS IV FANTOME'],
  false: ['EPAULE D', 'sans fantôme', 'w/o calibration phantom', 'ohne Phantom', 'SANS PROTHESE NI FANTOME'],
  'true?': ['EPAULE QCT'],
});

it('tells a statement from an assumption, and records the assumption', () => {
  expect(readProsthesis(header({ seriesDescription: 'SANS PTE' })).strength).toBe('stated');
  expect(readProsthesis(header())).toEqual({
    value: false,
    strength: 'assumed',
    evidence: [expect.stringContaining('assumed')],
  });
  expect(classify('CHEST').shoulders.evidence.join()).toContain('none is assumed');
});

it('gives both halves of a contradiction', () => {
  expect(classify(texts('EPAULE DROITE', '', { laterality: 'L' })).shoulders.evidence.join()).toMatch(
    /says L\..*says DROITE\./,
  );
});

describe("the patient's name", () => {
  it.each<[string, Given, keyof Findings, object]>([
    ['GAUCHE^PAUL', 'EPAULE DROITE GAUCHE', 'shoulders', { value: 'right', sure: true }],
    ['GAUCHE^PAUL', texts('EPAULE MR GAUCHE', 'EPAULE D'), 'shoulders', { value: 'right', sure: true }],
    ['Links^Anna', 'Schulter Links', 'shoulders', { value: null, sure: false }],
    ['Coudé^Jean', 'JEAN COUDE', 'anatomy', { value: null, sure: false }],
    ['Coudé^Jean', texts('COUDE', 'EPAULE'), 'anatomy', { value: 'shoulder', sure: false }],
    ['BONE^TOM', 'SHOULDER BONE', 'kernel', { value: null, sure: false }],
  ])('%s is no evidence in %j', (name, given, topic, expected) => {
    const findings = classify({ ...(typeof given === 'string' ? texts(given, '') : given), ...named(name) });
    expect(findings[topic]).toMatchObject(expected);
    expect(JSON.stringify(findings).toUpperCase()).not.toContain(name.slice(0, 4).toUpperCase());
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
      expect(JSON.stringify(classify(given))).not.toMatch(/zqx/i);
    }),
    { seed: 7, numRuns: 300 },
  );
});
