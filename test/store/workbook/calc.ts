import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratch } from '../../support/scratch.js';

/** Returns a function that opens a workbook in LibreOffice, with its default settings, and saves it again. */
export function libreOffice(): (file: string) => void {
  const [profile, out] = [scratch(), scratch()];
  return (file) => {
    const options = [`-env:UserInstallation=${pathToFileURL(profile).href}`, '--headless', '--convert-to', 'xlsx'];
    execFileSync('soffice', [...options, '--outdir', out, file], { stdio: 'pipe' });
    copyFileSync(path.join(out, path.basename(file)), file);
  };
}
