const NO_LETTER = 'X';

/** Latin capitals that Unicode does not split into a letter and an accent. */
const UNSPLIT: Record<string, string> = { Æ: 'A', Ð: 'D', Đ: 'D', Ħ: 'H', Ł: 'L', Ø: 'O', Œ: 'O', Þ: 'T', Ŧ: 'T' };

function initialOf(part: string): string {
  for (const character of part.normalize('NFKD').toUpperCase()) {
    const letter = UNSPLIT[character] ?? character;
    if (/[A-Z]/.test(letter)) return letter;
  }
  return NO_LETTER;
}

/** The family name's first letter, then the given name's, from a DICOM person name. */
export function initialsOf(patientName: string): string {
  // A name may be spelt in up to three scripts, and senders do not always put the Latin one first.
  const spellings = patientName.split(/[=\\]/).map((spelling) => {
    const [family = '', given = ''] = spelling.split('^');
    return initialOf(family) + initialOf(given);
  });
  const none = NO_LETTER.repeat(2);
  return spellings.find((initials) => initials !== none) ?? none;
}
