// `--stimulus`: the user's own samples, with which the bench then starts.

import { senderOf, startingWith } from '../bench/bench.js';
import type { Beat } from '../bench/reference.js';
import { type Design, lanesIn, leavesOf, tested } from '../cores/design.js';
import { readPath } from '../input/file.js';
import { isWhole, rounded, scaled, toDouble } from '../input/fraction.js';
import { type NumberOptions, type Numbers, readNumbers } from '../input/read.js';
import { chunks } from '../input/shape.js';
import { doesNotApply } from '../options/resolve.js';
import type { CompileOptions } from '../options/table.js';
import { type SpecSignal, valuesOf } from '../spec/spec.js';
import { range } from '../support/collections.js';
import { badInput, McmgenError } from '../support/errors.js';
import { reasonOf } from '../support/system-error.js';
import { counted } from '../support/text.js';

/** Without a stall. A longer table of vectors is more than simulators compile in good time. */
const MOST_CLOCKS = 100_000;

export interface Stimulus extends Numbers {
  readonly fileName: string;
}

export function readStimulus(fileName: string): Stimulus {
  let bytes: Uint8Array;
  try {
    bytes = readPath(fileName);
  } catch (error) {
    throw badInput('unreadable', `cannot read ${fileName}: ${reasonOf(error)}`, { help: 'check --stimulus' });
  }
  const { values, imaginary, notes } = numbersIn(bytes, { fileName });
  return { fileName, notes, values: values.flatMap((value, at) => (imaginary ? [value, imaginary[at]] : value)) };
}

/** The readers ask these of a file of constants. No flag answers for samples, so here they are samples all. */
const ANSWERS: Readonly<Record<string, NumberOptions>> = {
  'complex-taps': { complex: true },
  'unknown-count': { leadingCount: 'keep' },
};

function numbersIn(bytes: Uint8Array, options: NumberOptions): Numbers {
  try {
    return readNumbers(bytes, options);
  } catch (error) {
    const answer = error instanceof McmgenError ? ANSWERS[error.code] : undefined;
    if (!answer || Object.keys(answer).some((key) => key in options)) throw error;
    return numbersIn(bytes, { ...options, ...answer });
  }
}

/** Integers are the words on the ports. If any value is none, all are reals, and are rounded at `--input-frac`. */
function beatsOfFile(
  { fileName, values }: Stimulus,
  lanes: readonly SpecSignal[],
  fracs: CompileOptions['inputFrac'],
): bigint[][] {
  const real = values.find((value) => !isWhole(value));
  if (real && fracs === undefined)
    throw badInput('bad-stimulus', `${fileName} holds ${toDouble(real)}, and x has no fraction bits`, {
      help: 'give the integers on the ports, or add --input-frac',
    });
  if (values.length % lanes.length > 0)
    throw badInput(
      'bad-stimulus',
      `${fileName} holds ${counted(values.length, 'value')}, and each beat takes ${lanes.length}`,
    );
  const bits = [real ? (fracs ?? 0) : 0].flat();
  const words = values.map((value, at) => {
    const [lane, number] = [at % lanes.length, at + 1];
    const word = rounded(scaled(value, bits[Math.floor((lane * bits.length) / lanes.length)]));
    const { min, max } = valuesOf(lanes[lane]);
    if (word >= min && word <= max) return word;
    throw badInput(
      'bad-stimulus',
      `value ${number} of ${fileName} is ${real ? `${toDouble(value)}, or as a word ` : ''}${word}, and ${lanes[lane].name} holds ${min} to ${max}`,
    );
  });
  return chunks(words, lanes.length);
}

/** A video stream gets the marks of the first stage that counts pixels. */
function marked(beats: readonly bigint[][], design: Design): Beat[] {
  const window = leavesOf(design)
    .find((leaf) => leaf.facts?.video)
    ?.model().window;
  const { width = beats.length, height = Infinity } = window ?? {};
  return beats.map((words, at) => ({
    words,
    sel: 0n,
    user: BigInt(at % (width * height) === 0),
    last: BigInt((at + 1) % width === 0),
  }));
}

export function withStimulus(design: Design, stimulus: Stimulus, options: CompileOptions): Design {
  const { subject, modules } = design;
  if (!subject) throw doesNotApply('--stimulus', 'does not apply to reloadable tables, whose bench also loads them');
  const lanes = lanesIn(design);
  const given = beatsOfFile(stimulus, lanes, options.inputFrac);
  const { beats = 1, clocks = 1 } = subject.period ?? {};
  const periods = Math.ceil(given.length / beats);
  if (periods * clocks > MOST_CLOCKS)
    throw badInput(
      'too-large',
      `the samples of ${stimulus.fileName} take ${periods * clocks} clocks, and a bench has room for ${MOST_CLOCKS}`,
      { help: `give at most ${Math.floor(MOST_CLOCKS / clocks) * beats * lanes.length} values` },
    );
  const zeros = range(periods * beats - given.length).map(() => lanes.map(() => 0n));
  const lead = marked([...given, ...zeros], design);
  return {
    ...design,
    ...tested({ ...subject, sender: startingWith(lead, () => senderOf(subject, design.model())) }, design.model),
    modules: modules?.map((module) => withStimulus(module, stimulus, options)),
    notes: [
      ...(design.notes ?? []),
      ...stimulus.notes.map((note) => `${stimulus.fileName}: ${note}`),
      `the bench starts with the ${counted(given.length, 'beat')} of ${stimulus.fileName}`,
    ],
  };
}
