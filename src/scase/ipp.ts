/** The form in which IPPs are compared: spreadsheets strip the leading zeros that archives pad numbers with. */
export function ippKey(ipp: string): string {
  const trimmed = ipp.trim();
  return /^\d+$/.test(trimmed) ? trimmed.replace(/^0+(?=\d)/, '') : trimmed;
}

export function sameIpp(a: string, b: string): boolean {
  return ippKey(a) === ippKey(b);
}
