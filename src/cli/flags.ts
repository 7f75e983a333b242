// Turns the table of options into flags, and parsed flags back into options.

import { type Command, Option } from 'commander';
import { type Core, flagOf, type OptionSpec } from '../options/spec.js';
import { type CompileOptions, isTakenBy, OPTION_GROUPS, OPTIONS } from '../options/table.js';
import { badInput } from '../support/errors.js';

/** What commander hands to an action. */
export type Flags = Readonly<Record<string, unknown>>;

export const collect = (value: unknown, earlier: unknown): unknown[] => [
  ...(Array.isArray(earlier) ? earlier : []),
  value,
];

const COLLECTING = new WeakSet<Option>();

export function optionFor(spec: OptionSpec<CompileOptions>): Option {
  const { placeholder, parse, isRepeatable } = spec.type;
  if (placeholder === undefined) return new Option(flagOf(spec), spec.help);
  // Commander takes a placeholder that ends in three dots for a flag of many words.
  const option = new Option(`${flagOf(spec)} <${placeholder.replace(/\.\.\.$/, '..')}>`, spec.help);
  if (isRepeatable) COLLECTING.add(option);
  return option.argParser<unknown>((argument, earlier) =>
    isRepeatable ? collect(parse(argument), earlier) : parse(argument),
  );
}

/** Commander would take the next option for the value that was left out. */
export function refuseMissingValues(command: Command): void {
  for (const option of command.options.filter(({ required }) => required))
    command.on(`option:${option.name()}`, (value: string) => {
      if (command.options.some(({ long }) => long === value))
        throw badInput('usage', `${option.long} needs a value, and ${value} follows it`, {
          help: `write ${option.flags}`,
        });
    });
}

/** Commander would keep the last of two values, and drop the first in silence. */
export function refuseRepeats(command: Command): void {
  for (const option of command.options) {
    if (!option.required || option.parseArg === collect || COLLECTING.has(option)) continue;
    let first: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      first ??= value;
      if (value !== first)
        throw badInput('repeated-option', `${option.long} is given twice, as "${first}" and as "${value}"`, {
          help: 'give one',
        });
    });
  }
}

/** Adds the flags of `groups`. Those of another core are parsed but hidden, so that the error can say where they belong. */
export function addFlags(command: Command, core?: Core, groups = Object.keys(OPTION_GROUPS)): void {
  // Commander compares each flag with all before it, which for every command would be a tenth of the start-up.
  if (!process.argv.includes(command.name())) return;
  for (const group of groups) {
    for (const spec of OPTION_GROUPS[group])
      command.addOption(
        optionFor(spec)
          .helpGroup(`${group}:`)
          .hideHelp(core !== undefined && !isTakenBy(core, spec)),
      );
  }
}

/** The values are not checked here; `checkOptions` does that for programs and the command line alike. */
export const optionsFrom = (flags: Flags): CompileOptions =>
  Object.fromEntries(
    OPTIONS.map((spec) => [spec.key, flags[new Option(flagOf(spec)).attributeName()]]).filter(
      ([, value]) => value !== undefined,
    ),
  );
