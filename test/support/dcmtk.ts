import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { scratch } from './scratch.js';
import { filesUnder } from './site.js';

const execute = promisify(execFile);
const quietly = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 28 } as const;
const addressOf = (port: number, calledAe: string) => ['-aec', calledAe, '127.0.0.1', String(port)];

/** Sends files over one association. Rejects unless every one of them is answered with Success. */
export async function storescu(
  port: number,
  paths: string[],
  { calledAe = 'SHOULDERDB', flags = ['--required'] } = {},
) {
  const args = ['--verbose', ...flags, ...addressOf(port, calledAe), ...paths];
  const { stdout, stderr } = await execute('storescu', args, { maxBuffer: 2 ** 26 });
  const stored = (stdout + stderr).match(/Store Response \(Success\)/g)?.length ?? 0;
  if (stored !== paths.length) throw new Error(`${stored} of ${paths.length} stored:\n${stderr.slice(-2000)}`);
}

export async function echoscu(port: number, calledAe = 'SHOULDERDB') {
  await execute('echoscu', addressOf(port, calledAe));
}

/** Sets attributes in place, or erases those that are null. Keys are keywords or dcmodify paths. */
export function dcmodify(paths: string[], attributes: Record<string, string | null>) {
  const edits = Object.entries(attributes).flatMap(([key, value]) =>
    value === null ? ['--erase', key] : ['--insert', `${key}=${value}`],
  );
  execFileSync('dcmodify', ['--no-backup', ...edits, ...paths], quietly);
}

/** Copies a scan into a scratch folder and gives it a made-up identity. The paths keep the order of the names. */
export function withIdentity(scanFolder: string, attributes: Record<string, string>) {
  const folder = scratch();
  const names = filesUnder(scanFolder).filter((name) => path.basename(name) !== 'DICOMDIR');
  const paths = names.map((name, index) => {
    const copy = path.join(folder, `${String(index + 1).padStart(4, '0')}.dcm`);
    copyFileSync(path.join(scanFolder, name), copy);
    chmodSync(copy, 0o644);
    return copy;
  });
  dcmodify(paths, attributes);
  return paths;
}

/** One top-level attribute of each file as dcmdump reads it; '' where it is absent or empty. */
export function valuesOf(paths: string[], keyword: string) {
  const args = ['-q', '-M', '+L', '-Un', '+F', '+p', '+P', keyword, ...paths];
  return execFileSync('dcmdump', args, quietly)
    .split(/^# dcmdump \(\d+\/\d+\).*$/m)
    .slice(1)
    .map((dump) => /^\(\w{4},\w{4}\) \w\w (?:\[(.*)\]|([-\d]\S*))? /m.exec(dump))
    .map((match) => match?.[1] ?? match?.[2] ?? '');
}

export const heightsOf = (paths: string[]) =>
  valuesOf(paths, 'ImagePositionPatient').map((position) => Number(position.split('\\')[2]));

/** The little-endian pixel bytes of uncompressed files, as DCMTK extracts them. */
export function pixelsOf(paths: string[]) {
  const folder = scratch();
  const copies = paths.map((file, index) => {
    const copy = path.join(folder, String(index));
    copyFileSync(file, copy);
    return copy;
  });
  execFileSync('dcmdump', ['-q', '+W', folder, ...copies], quietly);
  return copies.map((copy) => readFileSync(`${copy}.0.raw`));
}

/** Equal lists mean the same pixel values in the same slice order, and a difference prints legibly. */
export const pixelDigests = (paths: string[]) =>
  pixelsOf(paths).map((bytes) => createHash('sha1').update(bytes).digest('hex'));

/** The errors that dciodvfy reports for a file. */
export async function validationErrors(file: string) {
  const { stderr } = await execute('dciodvfy', [file]).catch((failure) => failure);
  if (!stderr) throw new Error(`dciodvfy said nothing about ${file}`);
  return (stderr as string).split('\n').filter((line) => /^(Error|Abort)| - Error - /.test(line));
}
