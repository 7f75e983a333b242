// Chains of stages as one core. Set PROPERTY_RUNS and PROPERTY_SEED for more random ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { checkEquivalence, equivalenceRequest } from '#mcmgen/check/equivalence.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range } from '#mcmgen/support/collections.js';
import { built, randomChain, resultsOfBench, throughChain } from '../support/chains.js';
import { ROOT, workspace } from '../support/cli.js';
import { randomSamples } from '../support/filters.js';
import { expectHdlToPass, needs, runVerilog } from '../support/hdl.js';
import { runBeats, STRICT_C } from '../support/models.js';
import { prove } from '../support/proofs.js';
import { beatsOf, convolved, framesOf, play, randomFrame } from '../support/video.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 3);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

const fir = (name, keys = {}) => ({ name, command: 'fir', coeffs: [1, 3, -2], ...keys });
const gain = (name, keys = {}) => ({ name, command: 'synth', coeffs: [5], ...keys });
const chain = (stage, keys = {}) => built({ 'input-width': 6, ...keys, stage });
const SETS = { coeffs: [1, 3, -2, 5], configs: 2, algorithm: 'booth' };
const FRAMES = { 'image-width': 6, 'image-height': 5, 'input-width': 4, unsigned: true };

test.for(range(RUNS))(
  'random chain %i gives plain arithmetic in both languages and both models',
  async (run, context) => {
    const random = new Random(SEED, run);
    const project = randomChain(random);
    context.onTestFailed(() => console.error(JSON.stringify(project)));
    const beats = project.stage.reduce((count, { decimate = 1 }) => count * decimate, 12 * (project.channels ?? 1));
    const samples = randomSamples(beats, { inputWidth: project['input-width'], unsigned: project.unsigned }, random);
    const { folder } = workspace({ 'x.txt': samples.join('\n') });
    const compilation = await built(project, { stimulus: join(folder, 'x.txt') });
    const wanted = throughChain(project, compilation.report, samples);
    expect(resultsOfBench(compilation).slice(0, wanted.length)).toEqual(wanted);
    await expectHdlToPass(context, compilation);
    needs(context, 'python3', 'gcc');
    for (const rows of await runBeats(compilation, samples, 1)) expect(rows.flat()).toEqual(wanted);
  },
);

describe('the proof', () => {
  const LOOP = { name: 'loop', command: 'iir', coeffs: '0.25 0.25 0 1 -0.5 0' };
  const SWITCHED = fir('a', {
    algorithm: 'booth',
    coeffs: [1, 3, -2, 5],
    configs: 2,
    decimate: 2,
    'output-shift': 2,
    round: 'faithful',
  });
  const WIDER = [fir('a'), gain('b', { 'input-width': 12 })];
  const subjectOf = async (...args) => {
    const { design, settings, render } = await chain(...args);
    return { design, settings, verilog: await render('verilog') };
  };

  const SERIAL = fir('c', {
    coeffs: [3, -11, 20, 45, 17, 9],
    serial: 'taps',
    'clocks-per-sample': 6,
    algorithm: 'booth',
  });

  test('covers sel, rates, channels, a loop, a RAM and the joints', async () => {
    const keys = { 'input-width': 3, channels: 4, reset: 'sync', target: 'series7' };
    const { design, settings, verilog } = await subjectOf([LOOP, SWITCHED, SERIAL], keys);
    expect(verilog).toMatch(/c_\w+_ram/);
    const verdict = await checkEquivalence(equivalenceRequest(design, verilog, settings));
    expect(verdict).toEqual({ equivalence: 'proved', sampledParts: [] });
  });

  test.for([
    [
      'a beat that is lost',
      { interface: 'axis' },
      'b_in_valid <= a_has_result',
      'b_in_valid <= a_has_result & ~a_advance',
    ],
    ['a register that loads in a stall', { interface: 'axis' }, 'if (b_is_ready)', "if (1'b1)"],
    ['a sign that is not extended', {}, /(b_x <= \{\{\d+\{)[^}]+/, "$11'b0"],
  ])('refutes %s at a joint', async ([, keys, right, wrong]) => {
    const subject = await subjectOf(WIDER, { objective: 'delay', ...keys });
    const verilog = subject.verilog.replace(right, wrong);
    expect(verilog).not.toBe(subject.verilog);
    await expect(prove({ ...subject, verilog })).rejects.toMatchObject({ code: 'mismatch', message: /b_/ });
  });
});

test('a video chain passes on the size of its frames, and its models give whole frames', async (context) => {
  const [blur, mix, edges] = [
    [
      [1, 2],
      [3, 1],
    ],
    [
      [1, 2],
      [3, -1],
    ],
    [[1, -2, 1]],
  ];
  const compilation = await chain(
    [
      { command: 'conv2d', coeffs: blur, planes: 2 },
      { command: 'synth', matrix: true, coeffs: mix },
      { command: 'conv2d', coeffs: edges, border: 'edge' },
    ],
    { ...FRAMES, reset: 'sync', name: 'path' },
  );
  const [random, options] = [new Random(1), { inputWidth: 4, unsigned: true, planes: 2 }];
  const frame = randomFrame(Array(5).fill(6), options, random);
  const mixed = convolved(frame, blur).map((line) =>
    line.map(([p, q]) => mix.map(([a, b]) => BigInt(a) * p + BigInt(b) * q)),
  );
  const wanted = convolved(mixed, edges, 'edge');
  const { runs } = play(compilation, [...beatsOf(frame, options), 60], random);
  expect(framesOf(runs[0], { planes: 2, ...compilation.report.chain.stages[2].outputs[0] })).toEqual([wanted]);
  await expectHdlToPass(context, compilation);

  needs(context, 'python3', 'gcc');
  const planar = (image) => [0, 1].flatMap((plane) => image.flat().map((pixel) => pixel[plane]));
  const listed = (item) => (Array.isArray(item) ? `[${item.map(listed)}]` : item);
  const { run } = workspace({
    'model.py': await compilation.render('python'),
    'main.py': `from model import Model\nprint(Model().frame(${listed(frame)}))`,
    'model.h': await compilation.render('c'),
    'main.c': `#include <stdio.h>\n#include "model.h"\nint main(void) {
      static const int64_t image[] = {${planar(frame)}};
      int64_t work[4 * 30], out[40];
      path_frame(image, work, out);
      for (int at = 0; at < 40; at++) printf("%d ", (int)out[at]);
      return 0;
    }\n`,
  });
  const numbers = ({ stdout }) => stdout.match(/-?\d+/g).map(BigInt);
  expect(numbers(run('python3', ['-S', 'main.py']))).toEqual(wanted.flat(2));
  expect(run('gcc', [...STRICT_C, 'main.c', '-o', 'main']).stderr).toBe('');
  expect(numbers(run('./main', []))).toEqual(planar(wanted));
});

test('a later stage may switch its taps, and the bench tries each set', async (context) => {
  const stages = [
    fir('a', { decimate: 2, algorithm: 'csd' }),
    fir('b', SETS),
    { command: 'cic', order: 1, decimate: 2 },
  ];
  const compilation = await chain(stages);
  const sets = compilation.design.testVectors(500, 1).map(({ inputs }) => inputs.sel);
  expect(sets.filter((sel, at) => sel !== sets[at - 1])).toEqual([0n, 1n]);
  await expectHdlToPass(context, compilation);
  needs(context, 'python3', 'gcc');
  const { run } = workspace({
    'model.py': await compilation.render('python'),
    'model.h': await compilation.render('c'),
  });
  // A constant x has the gains 2, then 4 or 3, and then 2.
  const script = 'from model import Model\nprint([Model().run([1] * 16, sel)[-1] for sel in (0, 1)])';
  expect(run('python3', ['-S', '-c', script]).stdout).toBe('[16, 12]\n');
  expect(run('gcc', [...STRICT_C, '-fsyntax-only', 'model.h']).stderr).toBe('');
});

test('a switched gain after channels takes sel with every beat', async () => {
  const { design } = await chain([fir('a', { channels: 2 }), gain('b', { coeffs: [3, 5], configs: 2 })]);
  expect(design.stages[1].wiring.front.wiring.sel.held).toBeUndefined();
});

test('the bins of a Goertzel bank go on as complex channels', async (context) => {
  const bank = { command: 'goertzel', length: 4, bins: [1, 2], 'clocks-per-sample': 2 };
  const compilation = await chain([fir('a'), bank, fir('b', { coeffs: [1, 1] })], { channels: 2, reset: 'sync' });
  expect(compilation.report.chain.stages[2]).toMatchObject({ inputs: { length: 2 }, rates: { channels: 4 } });
  await expectHdlToPass(context, compilation);
});

test('a bias counts in the binary point that the stages before have left', async () => {
  const stages = [fir('a', { coeffs: [0.5, 0.25], 'frac-bits': 2 }), gain('b', { coeffs: [1], bias: [1.5] })];
  const compilation = await chain(stages, { 'input-frac': 3 });
  expect(compilation.report.chain.binaryPoint).toBe(2);
  // x = 1.0 gives 0.5 + 1.5, with 5 fraction bits.
  expect((await runBeats(compilation, [8], 1))[0]).toEqual([[64n]]);
});

test('stages use the spare clocks beside a change of rate, and the chain keeps its pace', async () => {
  const taps = { coeffs: [3, -11, 45, 170, 171, 45, -13, 7], algorithm: 'booth' };
  const { report } = await chain([fir('a', { decimate: 4 }), fir('b', taps), fir('c', { interpolate: 4 })]);
  expect(report.chain).toMatchObject({ beatsIn: 4, beatsOut: 4, clocks: 4 });
  expect(report.chain.stages[1].rates.clocksPerResult).toBeGreaterThan(1);
  const slowed = await chain([fir('a'), fir('b', { ...taps, 'clocks-per-sample': 4, serial: 'taps' })]);
  expect(slowed.report.notes).toContainEqual(expect.stringMatching(/1 beat in take.* [234] clocks, and not 1/));
});

test('signals, the header and the dataflow name their stage', async () => {
  const { render } = await chain([fir('early'), fir('late')], { pipeline: true });
  const [verilog, text, drawing] = await Promise.all(['verilog', 'dataflow', 'dataflow-dot'].map((one) => render(one)));
  const signals = [...verilog.matchAll(/^ {2}(?:wire|reg) +(?:\[\d+:0\] +)?(\w+)/gm)].map(([, name]) => name);
  expect(new Set(signals.map((name) => name.split('_')[0]))).toEqual(new Set(['early', 'late']));
  for (const name of ['early', 'late']) {
    expect(verilog).toContain(`// Stage ${name}`);
    expect(text).toMatch(new RegExp(`^${name}_y = `, 'm'));
    expect(drawing).toContain(`label="${name}"`);
  }
});

test.for([
  [[fir('a'), fir('b', { 'input-width': 6 })], {}, 'b cannot follow stage a: its x is 6 bits, signed; it gets y of 9'],
  [[fir('a'), fir('b', { unsigned: true })], {}, 'b cannot follow stage a: its x is 9 bits, unsigned'],
  [[gain('a', { coeffs: [3, 5] }), fir('b')], {}, 'b cannot follow stage a: it takes 1 word in a beat, and gets 2'],
  [
    [fir('a', { channels: 2 }), gain('g'), fir('b', { channels: 3 })],
    {},
    'b cannot follow stage a: it takes 3 channels',
  ],
  [[gain('a', { bias: [1] }), fir('b')], {}, 'b cannot follow stage a: on plain ports'],
  [
    [
      { ...fir('a'), command: 'conv2d', coeffs: '1,2;3,4' },
      { ...fir('b', { 'image-width': 6 }), command: 'conv2d' },
    ],
    FRAMES,
    'b cannot follow stage a: it takes lines of 6 pixels, and gets 5',
  ],
  [[fir('a'), fir('b', SETS)], {}, 'only the first stage may have here'],
  [[fir('a', SETS), fir('b', SETS)], { interface: 'axis' }, 'b cannot follow stage a: both have --configs'],
  [[fir('a', { algorithm: 'cfglut-kcm', online: true }), fir('b')], {}, 'stage a has a port to load'],
  [[fir('a'), fir('b', { decimate: 2 })], { enable: true }, 'stage a: --enable does not apply'],
  [[{ command: 'iir', coeffs: '1 0 0 1 -0.5 0' }, fir('b')], { complex: true }, 'iir does not take --complex'],
  [[fir('a', { dsps: 2 })], { target: 'series7', dsps: 1 }, 'the stages ask for 2 DSP blocks'],
])('stages that do not fit are refused: %#', async ([stages, keys, message]) => {
  await expect(chain(stages, keys)).rejects.toMatchObject({ kind: 'input', message: expect.stringContaining(message) });
});

test.for([
  ['receiver', {}],
  // Whole frames of this size fit in a bench.
  ['video', { imageWidth: 12, imageHeight: 6 }],
])('examples/%s.toml passes its bench', async ([name, options], context) => {
  needs(context, 'iverilog');
  const { render, testbench } = await built(
    parse(readFileSync(join(ROOT, 'examples', `${name}.toml`), 'utf8')),
    options,
  );
  expect(runVerilog(await render('verilog'), testbench('verilog'))).toEqual({
    status: 0,
    log: expect.stringContaining('PASS'),
  });
});
