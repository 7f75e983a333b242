import { Command, CommanderError } from 'commander';
import { CORES } from '../commands/index.js';
import { McmgenError } from '../support/errors.js';
import { VERSION } from '../support/version.js';
import { addBuildCommands } from './build-command.js';
import { addDesignCommand } from './design-command.js';
import { addExploreCommand } from './explore-command.js';
import { refuseMissingValues, refuseRepeats } from './flags.js';
import { configureHelp } from './help.js';
import { addListCommand } from './list-command.js';
import { addReadCommand } from './read-command.js';
import { renderError } from './render-error.js';
import { offerSuggestions } from './suggest.js';

function exitStatusOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  process.stderr.write(renderError(error));
  return error instanceof McmgenError && error.kind === 'input' ? 2 : 1;
}

export async function main(): Promise<void> {
  // A product's write reports its own failure. For all else, a closed pipe is no reason to stop.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const program = new Command('mcmgen')
    .description('Compiles constants into multiplierless shift-and-add hardware.')
    .version(VERSION)
    .showHelpAfterError('  help: add --help to see the options')
    .addHelpText('after', `\nTo start:\n  ${CORES.fir.example}\n  mcmgen fir --help`)
    .exitOverride();
  addBuildCommands(program);
  addDesignCommand(program);
  addReadCommand(program);
  addExploreCommand(program);
  addListCommand(program);
  offerSuggestions(program);
  for (const command of program.commands) {
    offerSuggestions(command);
    configureHelp(command);
    refuseMissingValues(command);
    refuseRepeats(command);
  }
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = exitStatusOf(error);
  }
}
