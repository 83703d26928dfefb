import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, it } from 'vitest';

export const SHARED = path.resolve(process.env.SHOULDERDB_SHARED ?? path.join(import.meta.dirname, '../../../shared'));

/** A path under the folder of real CT scans. */
export const realCt = (...parts: string[]) => path.join(SHARED, 'ct', ...parts);

export function findProgram(name: string) {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];
  return folders.map((folder) => path.join(folder, name)).find((file) => existsSync(file));
}

/** The system's own, which sees the system's packages. */
export const PYTHON = '/usr/bin/python3';

export const DICOMWEB_PLUGIN = '/usr/share/orthanc/plugins/libOrthancDicomWeb.so';

/** `soffice` can be installed without its spreadsheet. */
const CALC_LIBRARY = '/usr/lib/libreoffice/program/libsclo.so';

const PYTHON_MODULES = ['openpyxl', 'pydicom', 'nibabel'];

function isThere(need: string) {
  if (need === 'orthanc-dicomweb') return existsSync(DICOMWEB_PLUGIN);
  if (need === 'fonts-dejavu-core') return existsSync('/usr/share/fonts/truetype/dejavu/DejaVuSerif-Bold.ttf');
  if (need === 'libreoffice-calc') return existsSync(CALC_LIBRARY) && findProgram('soffice') !== undefined;
  if (PYTHON_MODULES.includes(need)) return spawnSync(PYTHON, ['-c', `import ${need}`]).status === 0;
  return need === 'real CT' ? existsSync(realCt()) : findProgram(need) !== undefined;
}

/**
 * A suite that needs 'real CT' (which stands for the whole shared folder) or programs, by name.
 * Without them it is skipped with the reason; under CI it fails.
 */
export function describeWith(needs: string[], title: string, suite: () => void) {
  const missing = needs.filter((need) => !isThere(need));
  if (missing.length === 0) return describe(title, suite);
  const reason = `needs ${missing.join(', ')}`;
  return describe(title, () => {
    it(reason, (context) => {
      if (process.env.CI) throw new Error(`${title}: ${reason}, and CI may not skip`);
      process.stderr.write(`SKIPPED ${title}: ${reason}\n`);
      context.skip(reason);
    });
  });
}
