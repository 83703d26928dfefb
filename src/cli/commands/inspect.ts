import type { Inspection } from '../../app/inspect/inspect.js';
import { findingLines } from '../finding-lines.js';
import { configOf, type Program } from '../options.js';
import { indent, show, tell } from '../output.js';
import { stopSignal } from '../signals.js';

function stackLines(stack: Inspection): string[] {
  return [
    `${stack.path}  ${stack.description}  ${stack.slices} slice(s)`,
    ...indent([
      `${stack.verdict}: ${stack.reason}`,
      ...findingLines(stack),
      ...stack.dropped.map(({ attribute, words }) => `dropped from ${attribute}: ${words.join(' ')}`),
      ...(stack.preview ? [`preview: ${stack.preview}`] : []),
    ]),
    '',
  ];
}

export function inspectCommand(program: Program): void {
  program.command(
    'inspect <path..>',
    'Classify the DICOM under a path and say why; files nothing',
    (command) =>
      command
        .positional('path', { type: 'string', array: true, demandOption: true, describe: 'Folders, zips or files' })
        .option('preview', {
          type: 'string',
          requiresArg: true,
          describe: 'Write a picture of each stack, findings marked, to this folder',
        })
        .example('$0 inspect /media/cdrom --preview pictures', ''),
    async (options) => {
      const { inspect } = await import('../../app/inspect/inspect.js');
      const config = await configOf(options, 'settings');
      const { stacks, unreadable } = await inspect(config, options.path, options.preview, stopSignal());
      show(options, stacks, () => stacks.flatMap(stackLines));
      for (const { path, cause } of unreadable) tell(`${path} cannot be read: ${cause}`);
      if (stacks.length === 0) tell('No DICOM series was found. Check the path.');
      if (stacks.length === 0 || unreadable.length > 0) process.exitCode = 1;
    },
  );
}
