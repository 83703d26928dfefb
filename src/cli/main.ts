#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { isUsageError, UsageError } from '../app/errors.js';
import { MANIFEST } from '../common/package-files.js';
import { accessCommand } from './commands/access.js';
import { adoptCommand } from './commands/adopt.js';
import { amendCommand } from './commands/amend.js';
import { backupCommand } from './commands/backup.js';
import { casesCommand } from './commands/cases.js';
import { demoCommand } from './commands/demo.js';
import { echoCommand } from './commands/echo.js';
import { evaluateCommand } from './commands/evaluate.js';
import { exportCommand } from './commands/export.js';
import { findCommand } from './commands/find.js';
import { importCommand } from './commands/import.js';
import { initCommand } from './commands/init.js';
import { inspectCommand } from './commands/inspect.js';
import { pullCommand } from './commands/pull.js';
import { rekeyCommand } from './commands/rekey.js';
import { removeCommand } from './commands/remove.js';
import { reportCommand } from './commands/report.js';
import { reviewCommand } from './commands/review.js';
import { serveCommand } from './commands/serve.js';
import { statusCommand } from './commands/status.js';
import { undoCommand } from './commands/undo.js';
import { verifyCommand } from './commands/verify.js';
import { refuseRepeats, type Program } from './options.js';
import { tell } from './output.js';
import { usageMessage, withHelpFlag } from './usage.js';

const COMMANDS = [
  ...[demoCommand, initCommand, serveCommand, echoCommand, findCommand, pullCommand],
  ...[importCommand, inspectCommand, reviewCommand, statusCommand, casesCommand],
  ...[adoptCommand, amendCommand, undoCommand, removeCommand, verifyCommand, evaluateCommand],
  ...[exportCommand, reportCommand, backupCommand, rekeyCommand, accessCommand],
];

const { version } = JSON.parse(readFileSync(MANIFEST, 'utf8')) as {
  version: string;
};

// A reader that has had enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const program: Program = yargs(withHelpFlag(hideBin(process.argv)))
  .scriptName('shoulderdb')
  .usage('$0 <command>\n\nReceives shoulder CT, classifies it, de-identifies it and files it in the SCase tree.')
  .locale('en')
  .version(version)
  .alias('help', 'h')
  .parserConfiguration({ 'parse-numbers': false, 'parse-positional-numbers': false, 'dot-notation': false })
  .option('config', { type: 'string', requiresArg: true, describe: 'The configuration file (./shoulderdb.yaml)' })
  .option('json', { type: 'boolean', describe: 'Print one JSON document' })
  .check(refuseRepeats)
  .example('$0 demo', 'See it work, with nothing to set up')
  .demandCommand(1, 'Name a command')
  .recommendCommands()
  .strict()
  .wrap(Math.min(110, process.stdout.columns || 110))
  .fail((message: string | null, error: Error | undefined) => {
    if (!message && error) throw error;
    let help = '';
    program.showHelp((text) => (help = text));
    throw new UsageError(usageMessage(message ?? '', help));
  });

// Each command imports its operation only when it runs, so that the quick ones start quickly.
for (const register of COMMANDS) register(program);

try {
  await program.parseAsync();
} catch (error) {
  `shoulderdb: ${error instanceof Error ? error.message : String(error)}`.split('\n').forEach(tell);
  process.exitCode = isUsageError(error) ? 2 : 1;
}
