const UNPACK = 'an archive other than zip; unpack it if it holds images';
const MOUNT = 'a disc image; mount or unpack it, and import the folder';

/** Where each kind has its signature, the signature in hexadecimal, and what to do with it. */
const SIGNATURES: [offset: number, signature: string, advice: string][] = [
  [0, '377abcaf', UNPACK], // 7z
  [0, '52617221', UNPACK], // RAR
  [0, '1f8b08', UNPACK], // gzip
  [0, '425a68', UNPACK], // bzip2
  [0, 'fd377a585a00', UNPACK], // xz
  [0, '28b52ffd', UNPACK], // Zstandard
  [257, '7573746172', UNPACK], // tar
  [32_769, '4344303031', MOUNT], // ISO 9660
  [32_769, '4245413031', MOUNT], // UDF
];

/** What to do with an archive that is not read, or undefined for any other file. */
export const adviceOnArchive = (head: Buffer): string | undefined =>
  SIGNATURES.find(
    ([offset, signature]) => head.toString('hex', offset, offset + signature.length / 2) === signature,
  )?.[2];
