import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cleanDescription, withoutIdentifiers } from '../../../src/pipeline/anonymise/clean-text.js';
import type { Identifiers } from '../../../src/pipeline/anonymise/identifiers.js';

const known = (some: Partial<Identifiers>): Identifiers => ({
  names: [],
  birthDates: [],
  ids: [],
  places: [],
  ...some,
});
const named = (...names: string[]) => known({ names });

describe('cleaning a description', () => {
  it.each([
    ['MULLER^DORA', 'Epaule D MULLER 12.03.1961 OS', 'Epaule D OS'],
    ['Müller^Dora', 'Epaule MUELLER muller Müller Mu\u0308ller OS', 'Epaule OS'],
    ['MUELLER^DORA', 'Epaule Müller MULLER OS', 'Epaule OS'],
    ['MULLER^DORA', 'Epaule Mueller OS', 'Epaule OS'],
    ['Müller^Dora', 'Epaule MÃ¼ller M?ller OS', 'Epaule OS'],
    ['Müller^Dora', 'EPAULE_MULLER_DORA_G', 'EPAULE G'],
    ['Müller^Dora', 'EPAULEMULLERDORA 2muller OS', 'EPAULE OS'],
    ['Müller^Dora', 'Epaule (Müller, Dora) OS', 'Epaule OS'],
    ['Weiß^Søren', 'WEISS SOEREN Schulter', 'Schulter'],
    ['Łukasiewicz^Åke', 'lukasiewicz AAKE Schulter', 'Schulter'],
    ['de la Tour-Maubourg^Jean-Pierre', "Scanner de l'epaule DELATOUR jeanpierre Maubourg", "Scanner de l'epaule"],
    ['DELATOUR^JEANPIERRE', 'Epaule de la Tour Jean-Pierre', 'Epaule'],
    ["O'Brien^Pat", "OBRIEN O'Brien shoulder", 'shoulder'],
    ['Li^Wei', 'LIWEI Li2 shoulder LINKS oblique', 'shoulder LINKS oblique'],
    ['Le^An', 'Shoulder LE left', 'Shoulder left'],
    ['Иванов^Пётр', 'Плечо ИВАНОВА петр', 'Плечо'],
    ['Παπαδόπουλος', 'ΠΑΠΑΔΟΠΟΥΛΟΣ CT', 'CT'],
    ['Yamada^Tarou=山田^太郎=やまだ^たろう', '右肩山田太郎 ﾔﾏﾀﾞ YAMADA', '右肩'],
    ['홍^길동', '어깨 홍길동', '어깨'],
    ['Paule^Anne', 'SCANNER EPAULE Paule', 'SCANNER EPAULE'],
    ['Rolle^D^G', 'Kontrolle D G', 'Kontrolle D G'],
    ['Ma^Br', '200mA 200 mA Br40d MA', '200mA 200 mA Br40d'],
  ])('of %s: %s', (name, typed, cleaned) => {
    expect(cleanDescription(typed, named(name), ['плечо', '右肩', '어깨', 'Müller'])).toBe(cleaned);
  });

  it.each([
    ...['12.03.1961', '12/3/61', '3/25/1961', '1961-03-12', '19610312', '120361', '12 03 1961', '12_03_1961'],
    ...['12 mars 1961', '1er février 1961', '12. März 1961', 'March 12th, 1961', '12MAR61', '03/1961', '1961年3月12日'],
    ...['918819', '+41 21 314 11 11', '021 314 11 11', '756.1234.5678.97', 'a.b@example.org', 'Dr. Favre'],
    ...['PROF BERTHOLET', 'Pr Sharp', 'Dr A. Favre', 'Dr. med. Head', 'DR BERTHOLET', 'DR R. FAVRE', 'née Zufferey'],
    ...['+41 (0)21 555 01 23', '756 1234 5678 97', '7 5 6 1 2 3 4', '12 mars 61', '12.03', 'Mullre', 'Mme M U L L E R'],
    ...[
      'Fr. Kopf',
      'Ms Hand',
      'Dott.ssa Testa',
      'MAR61',
      'Favre2',
      'EpauleFavre',
      'FAVREOS',
      'head@shoulder.ct',
      'Ｆａｖｒｅ',
      'Фавр',
      "d'Amico",
      '(Favre, J.-P.)',
    ],
  ])('takes out %s, though the header does not hold it', (typed) => {
    expect(cleanDescription(`Epaule D ${typed} 0.625 OS`, known({}))).toBe('Epaule D 0.625 OS');
  });

  it('takes out the IDs, places and birth year of the header', () => {
    const source = known({ ids: ['AB-77x', '004711'], places: ['Hôpital de Morges'], birthDates: ['19610312'] });
    expect(cleanDescription('Epaule ab77X 4711 MORGES 1961 G', source)).toBe('Epaule G');
  });

  it.each([
    'EPAULE D 0.625 B60s 120kV',
    'Shoulder  1.0  Br40d  3  G',
    '1.25/0.625 FC30 0.351562 mm 512x512 W2000 iDose (3)',
    'Epaule DR OS 2.0 2.0 100 kV',
    "Arthro-scanner de l'épaule gauche, pré-op (PTE inversée)",
    'Schultergelenk re. Knochenfenster 0,75 mm',
    'Epaule dr. post-op 6 mois',
    'Shoulder MR arthrogram 1024 matrix',
    'TC SPALLA DX senza mdc 3D',
    'EpauleDroite OS1.25 MPR 3x3',
    'SHOULDER LT W/O CONTRAST iMAR 70 keV',
  ])('leaves %s as it is', (typed) => {
    expect(cleanDescription(typed, known({ names: ['Müller^D^G^Dr'], ids: ['0625', '3', '120'] }))).toBe(typed);
  });

  it("keeps the site's own words, but no number that it lists", () => {
    const typed = 'Epaule Aequalis iCT4096 1961';
    expect(cleanDescription(typed, known({}))).toBe('Epaule');
    expect(cleanDescription(typed, known({}), ['AEQUALIS', 'ict4096 1961'])).toBe('Epaule Aequalis iCT4096');
  });

  it('leaves no name, however it is cased and glued, and has nothing to add the second time', () => {
    const glue = fc.constantFrom('', ' ', '_', '-', '7', '^', '.', 'x');
    fc.assert(
      fc.property(fc.stringMatching(/^[a-z]{6,12}$/), glue, glue, fc.string(), (name, left, right, noise) => {
        const cleaned = cleanDescription(`${noise}${left}${name.toUpperCase()}${right}OS`, named(name));
        expect(cleaned.toLowerCase()).not.toContain(name);
        expect(cleanDescription(cleaned, named(name))).toBe(cleaned);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('takes any text as a name', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), fc.string(), (name, typed) => {
        const source = known({ names: [name, typed], ids: [name, typed], places: [name, typed] });
        expect(cleanDescription(name + typed, source).length).toBeLessThanOrEqual((name + typed).length);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('cleaning a sentence of ours', () => {
  const source = known({ names: ['Sharp^Li', 'Müller^Will'], birthDates: ['19610312'], ids: ['7734019', '1372'] });

  it('leaves figures, other dates and ordinary words', () => {
    const sentence = 'Shoulder Sharp, 0.351562 mm, 1372 slices of 2018-07-26, will be held as a localizer';
    expect(withoutIdentifiers(sentence, source)).toBe(sentence);
  });

  it("takes out the source's identifiers", () => {
    expect(withoutIdentifiers('says MUELLER LI 1961-03-12 12 mars 61 7734019 OS', source)).toBe('says OS');
  });
});
