import { describe, expect, it } from 'vitest';
import type { Header } from '../../../src/dicom/header.js';
import { certain, undecided, type Observation } from '../../../src/imaging/observation.js';
import { joinEvidence } from '../../../src/pipeline/classify/claims.js';
import { readHeader } from '../../../src/pipeline/classify/header/read-header.js';
import { observeProsthesis } from '../../../src/pipeline/classify/image/prosthesis.js';
import { join, type Claim } from '../../../src/pipeline/classify/join.js';
import type { Finding, Findings } from '../../../src/scase/types.js';
import { header } from '../../imaging/stacks/slices.js';
import { BLANK } from './headers-alone.js';

const VALUES: Record<string, unknown> = { true: true, false: false, null: null };
const valueOf = (word: string) => (word in VALUES ? VALUES[word] : word);

/** "a" is sure. "a?" is a guess that allows nothing, and "a? a b" one that allows a and b. */
function seen(text: string): Observation<any> {
  const [first, ...allowed] = text.split(' ');
  const value = valueOf(first.replace('?', ''));
  return first.endsWith('?') ? undecided(value, allowed.map(valueOf), 'Seen.') : certain(value, 'Seen.');
}

/** "a" is sure, "a?" in doubt and "a!" contradicted. */
const told = ({ value, sure, contradicted }: Finding<unknown>) =>
  `${value}${contradicted ? '!' : ''}${sure || contradicted ? '' : '?'}`;

describe('the table', () => {
  const naming = (value: string): Claim<string> => ({
    chooses: value,
    admits: (other) => other === value,
    evidence: ['Said.'],
  });
  const vague = { ...naming('a'), chooses: null, admits: () => true };
  const conflicting = { ...naming('a'), conflicts: true };

  it.each<[string, string, Claim<string>, string]>([
    ['a', 'chooses it', naming('a'), 'a'],
    ['a', 'is vague', vague, 'a'],
    ['a', 'would choose another but admits it', { ...vague, chooses: 'b' }, 'a'],
    ['a', 'objects', naming('b'), 'a!'],
    ['a', 'conflicts', conflicting, 'a?'],
    ['a? a b', 'chooses the likeliest', naming('a'), 'a'],
    ['a? a b', 'chooses another that is allowed', naming('b'), 'b'],
    ['a? a b', 'is vague', vague, 'a?'],
    ['a?', 'names a guess that is not allowed', naming('a'), 'a?'],
    ['a? a b', 'objects', naming('c'), 'a?'],
    ['a? a b', 'conflicts', conflicting, 'a?'],
    ['null?', 'names a reading', naming('a'), 'a?'],
    ['null?', 'is vague', vague, 'null?'],
  ])('%s seen, and a header that %s', (observation, _, claim, expected) => {
    const finding = join(claim, seen(observation));
    expect(told(finding)).toBe(expected);
    expect(finding.sure && finding.contradicted).toBeFalsy();
    const more = expected.endsWith('!') ? ['The image and the header contradict each other.'] : [];
    expect(finding.evidence).toEqual(['Seen.', 'Said.', ...more]);
    expect(finding.headerSays).toEqual(finding.contradicted && ['Said.']);
  });
});

type Given = string | Partial<Header>;
const head = (side: string, metal: string | null = null) => ({ side, complete: true, metal });
const inStudy = (studyDescription: string, seriesDescription = '') => ({ studyDescription, seriesDescription });

function found(given: Given, observations: object) {
  const fields = typeof given === 'string' ? { seriesDescription: given } : given;
  return joinEvidence(readHeader(header({ kernel: [], ...fields }), {}), { ...BLANK, ...observations });
}

/** Each row is a header, what is seen and what is found. */
function claims(topic: keyof Findings, heads: object[], rows: [Given, string, string][]) {
  it.each(rows)('%j with %s seen is %s', (given, observation, expected) => {
    const observations: any = { shoulders: { ...seen('left'), heads } };
    observations[topic] = { ...observations[topic], ...seen(observation) };
    expect(told(found(given, observations)[topic])).toBe(expected);
  });
}

describe('the anatomy', () => {
  const ANATOMIES = ['shoulder', 'elbow', 'thorax', 'other'];
  const admitting = (given: Given, admitted: string[]) =>
    ANATOMIES.map((each): [Given, string, string] => [given, each, admitted.includes(each) ? each : `${each}!`]);

  claims(
    'anatomy',
    [],
    [
      ...admitting('', ANATOMIES),
      ...admitting('HUMERUS', ANATOMIES),
      ...admitting('EPAULE', ['shoulder', 'elbow']),
      ...admitting('COUDE', ['elbow']),
      ...admitting('THORAX', ['thorax', 'shoulder', 'other']),
      ...admitting('RACHIS', ['other', 'thorax', 'shoulder']),
      ...admitting('BASSIN', ['other']),
      ...admitting(inStudy('EPAULE'), ANATOMIES),
      ...admitting(inStudy('THORAX'), ANATOMIES),
      ...admitting(inStudy('COUDE'), ['elbow', 'thorax', 'other']),
      ...admitting(inStudy('BASSIN'), ['elbow', 'thorax', 'other']),
      [inStudy('BASSIN', 'EPAULE'), 'shoulder', 'shoulder'],
      [inStudy('BASSIN', 'HUMERUS'), 'shoulder', 'shoulder'],
      ['', 'other? other', 'other?'],
      ['EPAULE', 'shoulder? shoulder', 'shoulder'],
      ['EPAULE', 'shoulder?', 'shoulder?'],
      ['EPAULE', 'other? other', 'other?'],
      ['EPAULE', 'elbow? elbow other', 'elbow?'],
      ['HUMERUS', 'shoulder? shoulder', 'shoulder?'],
      [inStudy('EPAULE'), 'shoulder? shoulder', 'shoulder?'],
      ['COUDE', 'elbow? elbow other', 'elbow'],
      ['COUDE', 'other? other', 'other?'],
      ['BASSIN', 'elbow? elbow other', 'other'],
      ['THORAX', 'thorax? thorax other', 'thorax'],
      ['RACHIS', 'thorax? thorax other', 'other'],
      ['THORAX', 'shoulder? shoulder', 'shoulder?'],
    ],
  );
});

describe('the shoulders', () => {
  claims(
    'shoulders',
    [],
    [
      ['', 'left', 'left'],
      ['', 'left? left', 'left?'],
      ['EPAULE G', 'left', 'left'],
      ['EPAULE G', 'left? left', 'left'],
      ['EPAULE G', 'left?', 'left?'],
      ['EPAULE G', 'none?', 'none?'],
      ['EPAULE G', 'none', 'none'],
      ['EPAULE D', 'left', 'left!'],
      ['EPAULE D', 'left? left', 'left?'],
      ['EPAULE D', 'both', 'both'],
      ['EPAULE D+G', 'left', 'left'],
      ['THORAX', 'both', 'both'],
      ['EPAULE GROUPE G', 'right', 'right'],
      ['EPAULE GROUPE G', 'left? left', 'left?'],
      [{ seriesDescription: 'EPAULE D', laterality: 'L' }, 'left', 'left?'],
      [{ seriesDescription: 'EPAULE D', laterality: 'L' }, 'none', 'none'],
    ],
  );

  it.each<[Given, string | undefined]>([
    ['EPAULE D', 'right'],
    [inStudy('EPAULE G'), 'left'],
    ['EPAULE', undefined],
    ['EPAULE D+G', undefined],
    ['EPAULE GROUPE G', undefined],
    [{ seriesDescription: 'EPAULE D', laterality: 'L' }, undefined],
  ])('the side that %j names is %s', (given, side) => {
    expect(found(given, { shoulders: { ...seen('both'), heads: [] } }).shoulders.named).toBe(side);
  });

  it('keep their heads, and the side that is undecided', () => {
    const more = { heads: [head('left')], undecided: 'right' };
    expect(found('', { shoulders: { ...seen('left'), ...more } }).shoulders).toMatchObject(more);
  });
});

describe('a prosthesis', () => {
  describe('with one shoulder in view', () => {
    claims(
      'prosthesis',
      [head('left')],
      [
        ['EPAULE G', 'left', 'left'],
        ['EPAULE G', 'none', 'none'],
        ['EPAULE G', 'left? none left', 'left?'],
        ['EPAULE G PROTHESE', 'left', 'left'],
        ['EPAULE G PROTHESE', 'left? none left', 'left'],
        ['EPAULE G PROTHESE', 'left?', 'left?'],
        ['EPAULE G PROTHESE', 'none', 'none!'],
        ['EPAULE G POSTOP', 'none', 'none!'],
        ['EPAULE G PREOP', 'left', 'left!'],
        ['EPAULE G PREOP', 'left? none left', 'left?'],
        [{ protocolName: 'EPAULE PLANNING' }, 'left? none left', 'left?'],
        [{ protocolName: 'ARTHRO EPAULE' }, 'left? none left', 'left?'],
        ['EPAULE G SANS ARTHRO', 'left? none left', 'left?'],
        ['ARTHRO EPAULE G', 'left? left', 'left?'],
        ['EPAULE G PREOP', 'left?', 'left?'],
        ['EPAULE G POUR PTE', 'left', 'left'],
        ['EPAULE G POUR PTE', 'left? none left', 'left?'],
        [{ studyDescription: 'EPAULE POSTOP', bodyPart: 'PREOP' }, 'left', 'left?'],
        ['ARTHRO EPAULE G', 'left? none left', 'none'],
        ['ARTHRO EPAULE G', 'left', 'left!'],
        ['ARTHRO EPAULE G PROTHESE', 'left', 'left'],
      ],
    );
  });

  describe('with a plate in view', () => {
    claims(
      'prosthesis',
      [head('left', 'hardware')],
      [
        ['EPAULE G POSTOP', 'none', 'none'],
        ['EPAULE G PREOP', 'none', 'none'],
        ['EPAULE G PROTHESE', 'none', 'none!'],
        [inStudy('EPAULE SANS PROTHESE', 'EPAULE G POSTOP'), 'none', 'none'],
      ],
    );
  });

  describe('with both shoulders in view', () => {
    claims(
      'prosthesis',
      [head('left'), head('right')],
      [
        ['EPAULE D PREOP', 'left', 'left'],
        ['EPAULE D PREOP', 'both', 'both!'],
        ['EPAULES BILAT POSTOP', 'right', 'right'],
        ['EPAULE G PROTHESE', 'left? left', 'left'],
        ['EPAULE D PROTHESE', 'left? left', 'left?'],
      ],
    );
  });

  it.each([
    ['perhaps', 'no', ['left']],
    ['cap or contrast', 'no', ['none', 'left']],
    ['cap or contrast', 'cap or contrast', ['none']],
    ['perhaps', 'perhaps', []],
    ['cap or contrast', 'yes', []],
    ['ask', 'no', []],
  ])('%s on the left and %s on the right leaves a header to choose from %j', (left, right, allows) => {
    const joints: any = Object.entries({ left, right }).map(([side, prosthesis]) => ({
      side,
      content: { prosthesis },
    }));
    expect(observeProsthesis(joints)).toMatchObject({ strong: false, allows });
  });

  describe('with no shoulder in view', () => {
    claims('prosthesis', [], [['EPAULE G PROTHESE', 'none', 'none']]);
  });
});

describe('the kernel', () => {
  claims(
    'kernel',
    [],
    [
      ['', 'sharp', 'sharp'],
      ['', 'sharp?', 'sharp?'],
      ['', 'null?', 'null?'],
      ['EPAULE OS', 'smooth', 'sharp'],
      [{ kernel: ['STANDARD'] }, 'sharp', 'smooth'],
      [{ kernel: ['STANDARD'] }, 'null?', 'smooth'],
    ],
  );
});

describe('phantoms', () => {
  claims(
    'phantoms',
    [],
    [
      ['EPAULE', 'true', 'true'],
      ['EPAULE', 'false', 'false'],
      ['EPAULE', 'false? false true', 'false?'],
      ['EPAULE FANTOME', 'false', 'false!'],
      ['EPAULE FANTOME', 'false? false true', 'true'],
      ['EPAULE FANTOME', 'false?', 'false?'],
      ['EPAULE SANS FANTOME', 'true', 'true!'],
      ['EPAULE QCT', 'false', 'false'],
    ],
  );

  it('keep their rods', () => {
    const rods = [{ centre: [0, 0, 0], radiusMm: 9 }];
    expect(found('', { phantoms: { ...seen('true'), rods } }).phantoms.rods).toEqual(rods);
  });
});

it('makes nothing but the kernel sure where the image shows nothing, and offers what the header says', () => {
  const { anatomy, shoulders, kernel, prosthesis, phantoms } = found('EPAULE G OS PREOP SANS FANTOME', {});
  expect([anatomy, shoulders, kernel, phantoms].map(told)).toEqual(['shoulder?', 'left?', 'sharp', 'false?']);
  expect(prosthesis.sure).toBe(false);
});
