import { describe, expect, it } from 'vitest';
import { readHeader } from '../../../src/pipeline/classify/header/read-header.js';
import { joinEvidence } from '../../../src/pipeline/classify/join.js';
import { header } from '../../imaging/stacks/slices.js';
import { BLANK } from './headers-alone.js';

const head = (side: string, complete = true) => ({ side, complete });
const VALUES: Record<string, unknown> = { true: true, false: false };

/** A value with a question mark is weak where it is seen, and unsure where it is found. */
function found(topic: string, description: string, seen: string, more = {}) {
  const word = seen.replace('?', '');
  const observations: any = {
    ...BLANK,
    shoulders: { value: 'left', strong: true, evidence: [], heads: [head('left')] },
  };
  observations[topic] = {
    ...observations[topic],
    value: VALUES[word] ?? word,
    strong: word === seen,
    evidence: ['Seen.'],
    ...more,
  };
  const { value, sure } = (
    joinEvidence(readHeader(header({ seriesDescription: description, kernel: [] }), {}), observations) as any
  )[topic];
  return `${value}${sure ? '' : '?'}`;
}

describe('header and image together', () => {
  it.each([
    ['anatomy', '', 'elbow', 'elbow'],
    ['anatomy', '', 'other?', 'other?'],
    ['anatomy', 'COUDE', 'elbow?', 'elbow'],
    ['anatomy', 'COUDE', 'other?', 'elbow'],
    ['anatomy', 'COUDE', 'shoulder', 'shoulder?'],
    ['anatomy', 'THORAX', 'shoulder', 'shoulder'],
    ['anatomy', 'THORAX', 'shoulder?', 'thorax?'],
    ['anatomy', 'EPAULE', 'other', 'other?'],
    ['shoulders', 'EPAULE G', 'left?', 'left'],
    ['shoulders', 'EPAULE D', 'left', 'left?'],
    ['shoulders', 'EPAULE D', 'left?', 'right?'],
    ['shoulders', 'EPAULE D', 'both', 'both'],
    ['shoulders', 'EPAULE G', 'none', 'none?'],
    ['shoulders', 'THORAX', 'both', 'both'],
    ['shoulders', '', 'left?', 'left?'],
    ['kernel', '', 'sharp', 'sharp'],
    ['kernel', '', 'sharp?', 'sharp?'],
    ['kernel', 'EPAULE OS', 'smooth', 'sharp'],
    ['prosthesis', 'EPAULE G', 'left', 'left'],
    ['prosthesis', 'EPAULE G', 'none', 'none'],
    ['prosthesis', 'EPAULE G', 'none?', 'none?'],
    ['prosthesis', 'EPAULE G PROTHESE', 'left?', 'left'],
    ['prosthesis', 'EPAULE G PROTHESE', 'none', 'none?'],
    ['prosthesis', 'EPAULE G PREOP', 'left', 'left?'],
    ['phantoms', 'EPAULE', 'true', 'true'],
    ['phantoms', 'EPAULE FANTOME', 'false', 'false?'],
    ['phantoms', 'EPAULE FANTOME', 'false?', 'true'],
  ])('%s: "%s" with %s seen is %s', (topic, description, seen, expected) => {
    expect(found(topic, description, seen)).toBe(expected);
  });

  it('lets a clear header stand where the image shows no scapula and is not sure of it', () => {
    expect(found('shoulders', 'EPAULE D', 'none?', { heads: [] })).toBe('right');
  });

  it('does not let a header vouch for a shoulder that may be cut', () => {
    expect(found('shoulders', 'EPAULE G', 'none?', { heads: [head('left', false)] })).toBe('left?');
  });

  it('proposes postop where thick metal lies in a named shoulder that it hides', () => {
    expect(found('prosthesis', 'EPAULE G', 'none?', { unplaced: true })).toBe('left?');
  });

  it.each(['EPAULE G PREOP', 'EPAULE G PROTHESE'])('leaves a plate to a person under "%s"', (description) => {
    expect(found('prosthesis', description, 'none?', { hardware: true })).toMatch(/\?$/);
  });
});
