// What to offer for an unknown option or command. Commander would offer any word of a like spelling, such as --reset for --test.
import type { Command } from 'commander';

/** What other tools call things. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  '--clock': ['--clk', '--freq', '--frequency', '--mhz', '--fmax'],
  '--coeffs': ['--taps', '--coefficients', '--constants'],
  '--target': ['--device', '--part', '--family', '--fpga'],
  '--testbench': ['--tb', '--bench'],
  '--name': ['--entity', '--module', '--top'],
  '--reset': ['--rst'],
  '--decimate': ['--decimation', '--downsample'],
  '--interpolate': ['--interpolation', '--upsample'],
  '--format': ['--language', '--lang', '--hdl'],
  fir: ['filter'],
  synth: ['mcm', 'multiply'],
  goertzel: ['dft', 'fft', 'dct'],
  iir: ['biquad', 'sos'],
  net: ['onnx'],
  resample: ['decimate', 'interpolate'],
};

const MOST_OFFERS = 3;

/** A letter is missing, added or wrong, or two have changed places. */
function isSlipOf(given: string, name: string): boolean {
  const start = [...given].findIndex((letter, at) => letter !== name[at]);
  const [own, other] = [given, name].map((word) => word.slice(start));
  const swapped = `${own[1]}${own[0]}${own.slice(2)}`;
  return own.slice(1) === other || own === other.slice(1) || own.slice(1) === other.slice(1) || swapped === other;
}

function suggestionsFor(given: string, names: readonly string[]): string[] {
  const word = given.toLowerCase().replaceAll('_', '-');
  const stem = word.replace(/^-+/, '');
  const tests = [
    (name: string) => name === word || SYNONYMS[name]?.includes(word),
    (name: string) => stem.length > 3 && isSlipOf(word, name),
    (name: string) => stem.length > 2 && (name.startsWith(word) || name.endsWith(`-${stem}`)),
  ];
  const found = tests.map((isNear) => names.filter(isNear)).find(({ length }) => length > 0) ?? [];
  return found.length > MOST_OFFERS ? [] : found;
}

export function offerSuggestions(command: Command): void {
  command.showSuggestionAfterError(false).configureOutput({
    outputError(message, write) {
      const [, kind, given = ''] = /unknown (option|command) '([^'=]*)/.exec(message) ?? [];
      const names =
        kind === 'option'
          ? command.options.flatMap(({ long, hidden }) => (long && !hidden ? long : []))
          : command.commands.map((one) => one.name());
      const offers = suggestionsFor(given, names);
      write(offers.length > 0 ? `${message}  help: did you mean ${offers.join(' or ')}?\n` : message);
    },
  });
}
