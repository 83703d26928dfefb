/** Letters that Unicode does not take apart into a base and an accent. */
const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};
const HIRAGANA_TO_KATAKANA = 0x60;

/** Text made comparable, with the way back to where each of its characters came from. */
export interface Folded {
  /** Lower-case letters without accents, digits, and a space for anything else. */
  text: string;
  /** The offset in the source of each character, and of the end. */
  offsets: number[];
}

function foldCharacter(character: string): string {
  return character
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(/[ぁ-ゖ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + HIRAGANA_TO_KATAKANA))
    .replace(/./gsu, (plain) => SPELLINGS[plain] ?? (/[\p{L}\p{N}]/u.test(plain) ? plain : ' '));
}

export function fold(source: string): Folded {
  const folded: Folded = { text: '', offsets: [] };
  let offset = 0;
  for (const character of source) {
    folded.text += foldCharacter(character);
    while (folded.offsets.length < folded.text.length) folded.offsets.push(offset);
    offset += character.length;
  }
  folded.offsets.push(offset);
  return folded;
}

/** The folded runs of letters and runs of digits. */
export const wordsOf = (source: string): string[] => fold(source).text.match(/\d+|[^\d ]+/g) ?? [];
