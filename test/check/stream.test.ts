// Faults in all that lies around the dataflow: ports, handshakes, controllers, memories and windows.
import { describe, expect, test } from 'vitest';
import { checkEquivalence, equivalenceRequest } from '#mcmgen/check/equivalence.js';
import { runVectors } from '#mcmgen/check/vectors.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range, remember } from '#mcmgen/support/collections.js';
import { machineOf, prove, subjectOf } from '../support/proofs.js';

const TAPS = [3, -11, -20, 45, 170, 255, 255, 170, 45, -20, -11, 7];
const BLUR = '1,2,1;2,4,2;1,2,1';
const FIR = { core: 'fir', inputWidth: 6 };
const SERIAL = { ...FIR, serial: 'taps', algorithm: 'booth' };
const IMAGE = { core: 'conv2d', inputWidth: 4, unsigned: true, imageWidth: 7, imageHeight: 4, algorithm: 'auto' };

const DESIGNS = {
  block: [[3, 21], { inputWidth: 6, pipeline: true, reset: 'async' }],
  stream: [[3, -21, 7], { ...FIR, interface: 'axis', pipeline: true, reset: 'sync' }],
  resampler: [TAPS, { ...SERIAL, interpolate: 3, decimate: 2, clocksPerSample: 4, channels: 2, reset: 'async' }],
  'sample RAM': [TAPS, { ...SERIAL, clocksPerSample: 12, channels: 5, target: 'series7', reset: 'sync' }],
  digits: [TAPS, { ...FIR, interpolate: 2, clocksPerSample: 2, serial: 'digits' }],
  'switched decimator': [TAPS, { ...SERIAL, configs: 2, decimate: 3 }],
  image: [BLUR, { ...IMAGE, lineBuffer: 'ram', enable: true, reset: 'sync' }],
  video: [BLUR, { ...IMAGE, interface: 'axis-video', border: 'edge', lineBuffer: 'ram' }],
  'colour converter': ['3,5;7,-9', { matrix: true, inputWidth: 4, interface: 'axis-video', reset: 'sync' }],
};

const subjects = new Map();
const subject = (name) => remember(subjects, name, () => subjectOf(...DESIGNS[name]));
const fails = (check) =>
  check().then(
    () => false,
    (error) => error.code === 'mismatch' || Promise.reject(error),
  );

test.for(Object.keys(DESIGNS))('nothing is left to samples: %s', async (name) => {
  const { design, verilog, settings } = await subject(name);
  const verdict = await checkEquivalence(equivalenceRequest(design, verilog, settings));
  expect(verdict).toEqual({ equivalence: expect.stringMatching(/proved|exhaustive/), sampledParts: [] });
});

describe('the proof alone refutes', () => {
  test.for([
    ['an asynchronous reset printed as a synchronous one', 'block', / or posedge rst/g, ''],
    ['a synchronous reset printed as an asynchronous one', 'stream', /posedge clk\)/g, 'posedge clk or posedge rst)'],
    ['an input without its sign', 'block', /input {2}wire signed/, 'input  wire'],
    ['an output without its sign', 'block', /output wire signed/, 'output wire'],
    ['a result that is lost in a stall', 'stream', 'was_wanted <= m_axis_tready', "was_wanted <= 1'b1"],
    ['a beat that is taken in a stall', 'resampler', 'is_ready = advance & wants', 'is_ready = wants'],
    ['a valid flag in a reset', 'stream', 'has_result & ~rst', 'has_result'],
    ['a tlast that is forgotten', 'resampler', 'last = (saw_last | ', 'last = ('],
    ['a wrong phase of a 3/2 resampler', 'resampler', "phase_of = 3'b011", "phase_of = 3'b100"],
    ['a wrong sample', 'resampler', '? x_age5', '? x_age3'],
    ['a period that is too short', 'resampler', "step2 == 2'b10", "step2 == 2'b01"],
    ['an accumulator that runs on without a step', 'resampler', /advance & occupied_s\d\)/, 'advance)'],
    [
      'an accumulator that restarts late',
      'resampler',
      "restarts_early = step0 == 2'b0",
      "restarts_early = step0 == 2'b01",
    ],
    ['a channel that is not counted', 'resampler', "channel + 1'b1", 'channel'],
    ['a line buffer that is too short', 'video', "line_address == 3'b100", "line_address == 3'b011"],
    ['a RAM that is written in a stall', 'video', /if \(advance & moves\)( begin\s+\w+ <= \w+_ram)/, 'if (moves)$1'],
    ['a border at the wrong row', 'video', 'row0_is_below = centre_from_row3', 'row0_is_below = centre_from_row1'],
    ['a short line that is not filled up', 'video', 'kept & s_axis_tlast', "1'b0"],
  ])('%s', async ([, name, pattern, replacement]) => {
    const built = await subject(name);
    const verilog = built.verilog.replace(pattern, replacement);
    expect(verilog).not.toBe(built.verilog);
    expect(await fails(() => prove({ ...built, verilog }))).toBe(true);
  });
});

const MUTATIONS = [
  [/ & /g, ' | '],
  [/ \| /g, ' & '],
  [/ == /g, ' != '],
  [/~(?=\w)/g, ''],
  [/(?<='b[01]*)0\b/g, '1'],
  [/(?<='b[01]*)1\b/g, '0'],
  [/ & ~?[a-z]\w*(?=[ );])/g, ''],
];

test.for(Object.keys(DESIGNS))('what the vectors catch, the proof catches too: %s', async (name) => {
  const built = await subject(name);
  const { design, verilog: text } = built;
  const vectors = design.testVectors(300, 1);
  const code = text.replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length));
  const places = MUTATIONS.flatMap(([pattern, put]) => [...code.matchAll(pattern)].map((found) => ({ found, put })));
  const random = new Random(Number(process.env.PROPERTY_SEED ?? 1));
  const missed = [];
  for (const _ of range(Number(process.env.PROPERTY_RUNS ?? 2))) {
    const { found, put } = random.pick(places);
    const mutant = { ...built, verilog: text.slice(0, found.index) + put + text.slice(found.index + found[0].length) };
    if (await fails(() => prove(mutant))) continue;
    const machine = await machineOf(mutant);
    if (await fails(async () => runVectors(machine, vectors, design.netlist.ports, design.latency)))
      missed.push(mutant.verilog.split('\n')[text.slice(0, found.index).split('\n').length - 1]);
  }
  expect(missed).toEqual([]);
});
