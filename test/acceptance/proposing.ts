import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { valuesOf } from '../support/dcmtk.js';
import { scratch } from '../support/scratch.js';

/** Groups files by transfer syntax, each group with the storescu flags that make it travel as it is. */
export function proposing(paths: string[]) {
  const syntaxes = valuesOf(paths, 'TransferSyntaxUID');
  const classes = [...new Set(valuesOf(paths, 'SOPClassUID'))];
  return [...new Set(syntaxes)].map((syntax) => {
    const profile = path.join(scratch(), 'storescu.cfg');
    const contexts = classes.map((uid, index) => `PresentationContext${index + 1} = ${uid}\\Own`);
    const lines = [
      ...['[[TransferSyntaxes]]', '[Own]', `TransferSyntax1 = ${syntax}`],
      ...['[[PresentationContexts]]', '[Sent]', ...contexts],
      ...['[[Profiles]]', '[Only]', 'PresentationContexts = Sent', ''],
    ];
    writeFileSync(profile, lines.join('\n'));
    return { files: paths.filter((_, index) => syntaxes[index] === syntax), flags: ['--config-file', profile, 'Only'] };
  });
}
