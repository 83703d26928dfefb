// Finds a command's configuration, and keeps a command that was typed in the wrong folder from making a database there.
import { createInterface } from 'node:readline';
import type { Config } from '../app/config/schema.js';
import { UsageError } from '../app/errors.js';
import { tell } from './output.js';

/** What a command needs: a database, only a tree, a database that it may start, or no more than the settings. */
export type Need = 'database' | 'tree' | 'start' | 'settings';

/** Anything but a yes is a no, Ctrl-C and the end of input included. */
function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<boolean>((resolve) => {
    terminal.once('close', () => resolve(false));
    terminal.question(`${question} [y/N] `, (answer) => resolve(/^y(es)?$/i.test(answer.trim())));
  }).finally(() => terminal.close());
}

export async function configOf({ config: flag }: { config?: string }, need: Need = 'database'): Promise<Config> {
  const config = (await import('../app/config/load.js')).loadConfig(flag);
  const { hasCases, isNowhere, wayToDatabase } = await import('../app/config/whereabouts.js');
  if (need === 'settings' || !isNowhere(config, flag) || (need === 'tree' && hasCases(config))) return config;

  const nothingHere = `There is no configuration and no database in ${process.cwd()}.`;
  if (need !== 'start')
    throw new UsageError(`${nothingHere}\n${wayToDatabase()} To set up a new one, run \`shoulderdb init\`.`);
  tell(nothingHere);
  tell(`This starts a new database, with its tree in ${config.dataDir} and its state in ${config.stateDir}.`);
  tell(wayToDatabase());
  if (process.stdin.isTTY && process.stderr.isTTY && !(await agrees('Start a new database here?')))
    throw new UsageError('No database was started.');
  return config;
}
