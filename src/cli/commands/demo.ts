import path from 'node:path';
import type { Program } from '../options.js';
import { show, tell } from '../output.js';
import { reviewLines } from '../review-lines.js';
import { treeLines } from '../tree-lines.js';

export function demoCommand(program: Program): void {
  program.command(
    'demo',
    'Pull and receive generated CT on loopback, and print the tree',
    (command) => command.example('$0 demo', 'Needs nothing installed or configured'),
    async (options) => {
      const { demo } = await import('../../app/demo.js');
      show(options, await demo(tell), ({ dataDir, files, review, configFile }) => [
        '',
        dataDir,
        ...treeLines(files.map((file) => file.split(path.sep))),
        '',
        ...reviewLines(review),
        '',
        `Look around with: shoulderdb cases --config ${configFile}`,
      ]);
    },
  );
}
