// Random commands. To cover a new option, give it a row in POOL.

import { isTakenBy, OPTIONS } from '#mcmgen/options/table.js';
import { range } from '#mcmgen/support/collections.js';
import { TARGETS } from '#mcmgen/targets/index.js';
import { randomNetwork } from './random-networks.js';

const ON = [true];
const TARGET_NAMES = TARGETS.map(({ name }) => name);
const hasTables = ({ algorithm }) => algorithm?.startsWith('cfglut');
const mayHaveRates = (options) =>
  ['fir', 'iir'].includes(options.core) && !options.enable && !options.partial && !hasTables(options);
const isStreamed = ({ core }) => core === 'cic' || core === 'goertzel';
const isNarrowed = ({ outputWidth, outputShift }) => outputWidth || outputShift;

/**
 * Each row: an option, the chance that it is given, its values, and what it needs of the rows above. A core gets only the
 * options that it takes, and a command that is refused is drawn again, so the last column only saves draws.
 */
const POOL = [
  ['inputWidth', 1, [1, 2, 3, 4, 5, 8, 12, 16, 33]],
  ['unsigned', 0.3, ON],
  ['matrix', 0.3, ON, ({ core }) => core === 'synth'],
  ['configs', 0.35, [2, 3, 4]],
  ['target', 0.9, [...TARGET_NAMES, 'asic', 'asic', 'asic', 'virtex6', 'virtex6', 'ice40']],
  ['algorithm', 0.5, ['csd', 'multiplier', 'mcm-mux', 'dag-fusion', 'hcub', 'cfglut-kcm', 'cfglut-kcm', 'cfglut-da']],
  ['complex', 0.2, ON, (options) => options.core !== 'conv2d' && !hasTables(options)],
  ['objective', 0.2, ['adders', 'nodes', 'bits', 'delay']],
  ['maxDepth', 0.1, ['min', 'each']],
  ['signs', 0.3, ['free', 'free-if-negative']],
  ['ternary', 0.3, ON],
  ['primitives', 0.5, ON, ({ target }) => /virtex6|series7|ultrascale/.test(target)],
  ['pipeline', 0.6, ON],
  ['addersPerStage', 0.3, [2, 3], ({ pipeline }) => pipeline],
  ['clock', 0.35, [40, 100, 170, 250, 400], (options) => !options.addersPerStage && !hasTables(options)],
  ['latency', 0.12, [0, 1, 2, 5], (options) => !options.addersPerStage && !hasTables(options)],
  ['style', 0.1, ['plain']],
  ['interface', 0.4, ['axis']],
  ['interface', 0.4, ['axis-video'], ({ core }) => core !== 'fir'],
  ['enable', 0.4, ON, (options) => !options.interface && !isStreamed(options)],
  ['reset', 0.6, ['sync', 'async']],
  ['resetActive', 0.5, ['low'], ({ reset }) => reset],
  ['structure', 0.5, ['transposed', 'direct', 'auto']],
  ['outputWidth', 0.4, [1, 2, 7, 12]],
  ['outputShift', 0.3, [1, 3, 9]],
  ['fracBits', 0.1, [0, 5]],
  ['keepScale', 0.6, ON, ({ fracBits, outputShift }) => fracBits && !outputShift],
  [
    'round',
    0.7,
    ['truncate', 'half-up', 'convergent', 'faithful', 'faithful'],
    (options) => isNarrowed(options) && options.core !== 'goertzel',
  ],
  ['maxError', 0.3, [0.5, 1, 3.25], ({ round }) => !round],
  ['relu', 0.15, ON],
  ['outputUnsigned', 0.1, ON],
  ['overflow', 0.7, ['wrap', 'saturate'], ({ outputWidth }) => outputWidth],
  ['partial', 0.25, ON, ({ configs }) => configs],
  ['decimate', 0.2, [2, 3], mayHaveRates],
  ['interpolate', 0.2, [2, 3], mayHaveRates],
  ['channels', 0.15, [2, 3], mayHaveRates],
  ['parallel', 0.1, [2, 3], mayHaveRates],
  ['clocksPerSample', 0.2, [2, 5, 12], mayHaveRates],
  ['clocksPerSample', 0.3, [10, 25, 64], (options) => options.core === 'iir' && mayHaveRates(options)],
  ['imageWidth', 1, [3, 4, 9, 40]],
  ['imageHeight', 0.5, [3, 5]],
  ['lineBuffer', 0.6, ['ram', 'shift']],
  ['border', 0.8, ['zero', 'edge'], (options) => options.interface === 'axis-video' && options.imageHeight],
  ['planes', 0.4, [2, 3], (options) => options.interface === 'axis-video'],
  ['order', 1, [1, 2, 3, 5], ({ core }) => core === 'cic'],
  ['combDelay', 0.3, [2]],
  ['decimate', 0.6, [2, 3, 8, 50], ({ core }) => core === 'cic'],
  ['interpolate', 1, [2, 3, 8, 50], ({ core, decimate }) => core === 'cic' && !decimate],
  ['length', 1, [4, 5, 8]],
  ['bins', 1, [[1], [0, 2], [1.5, 3], [0, 1, 2]]],
  ['dct', 0.4, ON],
  ['algorithm', 0.8, ['auto', 'booth', 'csd', 'multiplier'], ({ core }) => core === 'goertzel'],
  ['channels', 0.4, [2, 3], isStreamed],
  ['clocksPerSample', 0.4, [2, 5], isStreamed],
  ['decimate', 0.7, [2, 4, 6], ({ core }) => core === 'resample'],
  ['interpolate', 0.4, [2, 3], ({ core }) => core === 'resample'],
  ['channels', 0.3, [2, 3], ({ core }) => core === 'resample'],
  ['clocksPerSample', 0.4, [2, 5], ({ core }) => core === 'resample'],
  ['band', 1, [['0:0.04:1:1dB', '0.25:1:0:-30dB']]],
  ['argmax', 0.4, ON],
  ['online', 0.6, ON, (options) => hasTables(options) && !options.configs],
  ['loading', 0.4, ['serial'], hasTables],
  ['duplicateTables', 0.4, ON, hasTables],
  ['glitchless', 0.5, ON, (options) => hasTables(options) && !options.duplicateTables],
];

function randomConstant(random) {
  const magnitude = random.below(4) === 0 ? random.pick([0, 1, 2, 64]) : random.below(2 ** (2 + random.below(11)));
  return random.below(3) === 0 ? -magnitude : magnitude;
}

/** A separable kernel, or for `fir` its rows in a line, so that sums recur at other delays. */
function recurringConstants(core, random) {
  const factor = (length) => range(length).map(() => random.pick([1, 1, 1, -1, 2, 3, 0]));
  const row = factor(3);
  const kernel = factor(3 + random.below(3)).map((weight) => row.map((other) => weight * other + 0));
  return core === 'fir' ? kernel.flat() : kernel;
}

/** One or two stable sections, as the text of a file. */
export function randomSections(random) {
  const real = () => 4 * random.fraction() - 2;
  const section = () => {
    const [radius, angle] = [0.2 + 0.75 * random.fraction(), Math.PI * random.fraction()];
    const a = random.below(4) === 0 ? [radius * Math.cos(angle), 0] : [-2 * radius * Math.cos(angle), radius ** 2];
    return [
      ...random.pick([
        [1, 2, 1],
        [1, 0, -1],
        [1, real(), 1],
        [real(), real(), real()],
        [0, real(), 0],
      ]),
      1,
      ...a,
    ];
  };
  return range(1 + random.below(2))
    .map(() => `${section().join(' ')}\n`)
    .join('');
}

/** The constants and the options for `core`. */
export function randomCommand(core, random) {
  const options = { core };
  for (const [key, chance, values, applies = () => true] of POOL) {
    const isTaken = isTakenBy(
      core,
      OPTIONS.find((spec) => spec.key === key),
    );
    if (isTaken && applies(options) && random.fraction() < chance) options[key] = random.pick(values);
  }
  if (core === 'iir') return { constants: randomSections(random), options };
  if (core === 'net') return { constants: randomNetwork(random).bytes(), options };
  if (['cic', 'goertzel', 'resample'].includes(core)) return { constants: '', options };
  const hasRows = options.matrix || core === 'conv2d';
  const rows = (options.configs ?? 1) * (1 + random.below(hasRows ? 3 : 5));
  const columns = hasRows ? 1 + random.below(3) : 1;
  const isComplex = options.complex && random.below(4) > 0;
  const draw = () =>
    isComplex ? `${randomConstant(random)}+${randomConstant(random)}j`.replace('+-', '-') : randomConstant(random);
  const constants = range(rows).map(() => range(columns).map(draw));
  const outputs = core === 'synth' ? rows / (options.configs ?? 1) : 1;
  if (random.below(5) === 0 && !isStreamed(options)) options.bias = range(outputs).map(draw);
  if (core !== 'synth' && options.structure === 'auto' && !options.configs && random.below(2) === 0)
    return { constants: recurringConstants(core, random), options };
  return { constants: hasRows ? constants : constants.flat(), options };
}
