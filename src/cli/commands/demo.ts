import { once } from 'node:events';
import { partsOf } from '../../common/paths.js';
import type { DemoResult } from '../../app/demo/demo.js';
import type { Program } from '../options.js';
import { show, tell } from '../output.js';
import { reviewLines } from '../review-lines.js';
import { stopSignal } from '../signals.js';
import { treeLines } from '../tree-lines.js';

const demoLines = ({ dataDir, files, review, configFile }: DemoResult): string[] => [
  '',
  dataDir,
  ...treeLines(files.map((file) => partsOf(file))),
  '',
  ...reviewLines(review),
  '',
  `Look around with: shoulderdb cases --config ${configFile}`,
];

export function demoCommand(program: Program): void {
  program.command(
    'demo',
    'Pull and receive generated CT on loopback, and print the tree',
    (command) =>
      command
        .option('serve', { type: 'boolean', describe: 'Leave the page and the PACS running until Ctrl-C' })
        .example('$0 demo', 'Needs nothing installed or configured')
        .example('$0 demo --serve', 'Review and pull in a browser'),
    async (options) => {
      const { demo } = await import('../../app/demo/demo.js');
      if (!options.serve) return show(options, await demo(tell), demoLines);
      const { startPage } = await import('../../web/server.js');
      await demo(tell, {
        startPage,
        async stay(result) {
          const stop = stopSignal();
          show(options, result, ({ page, unpulledIpp }) => [
            ...demoLines(result),
            '',
            `The page is at ${page}`,
            `Review what is held, or pull patient ${unpulledIpp}. Ctrl-C stops the demo.`,
          ]);
          await once(stop, 'abort');
        },
      });
    },
  );
}
