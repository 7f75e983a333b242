import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Random } from '#mcmgen/numeric/random.js';
import { rangeOf } from '#mcmgen/numeric/word.js';
import { range } from '#mcmgen/support/collections.js';
import { EXECUTABLE, ROOT, workspace } from '../support/cli.js';
import { expectHdlToPass, needs } from '../support/hdl.js';
import { runC, runIcarus, runPython } from '../support/models.js';
import { buildNet, dataflowResults, expectModelResults, inputFormats, randomWords } from '../support/networks.js';
import { ModelBuilder } from '../support/onnx.js';

const everyWord = (core) => {
  const { min, max } = rangeOf(inputFormats(core)[0]);
  return range(Number(max - min) + 1).map((at) => [min + BigInt(at)]);
};

async function expectEveryWordRight(model, options = {}) {
  const core = await buildNet(model, { inputWidth: 8, inputFrac: 0, algorithm: 'csd', ...options });
  expectModelResults(model, core, everyWord(core), dataflowResults(core, everyWord(core)));
}

describe('a quantiser is exact over its whole range', () => {
  const scales = [4, 6, 0.75, 1, 2.6183, 100];

  test.for(['ROUND', 'FLOOR', 'CEIL', 'UP', 'DOWN', 'HALF_UP', 'HALF_DOWN'])('%s', (mode) => {
    const model = new ModelBuilder([1, 1]);
    const spread = model.node('Add', [model.input, model.constant([0, 0, 0.375, 0.5, 0, 0])]);
    model.quant(spread, model.constant(scales), 6, { rounding_mode: mode, narrow: 1 }, 1);
    return expectEveryWordRight(model);
  });

  test('after a batch norm, also one that falls', () => {
    const model = new ModelBuilder([1, 1]);
    const spread = model.node('Mul', [model.input, model.constant([1, 1, 1])]);
    const constants = [
      [1, -0.7, 0],
      [0.3, 0.5, 1],
      [5, -2, 0],
      [2, 77, 1],
    ].map((values) => model.constant(values));
    model.quant(
      model.node('Relu', [model.node('BatchNormalization', [spread, ...constants], { epsilon: 1e-5 })]),
      0.37,
      5,
      { signed: 0 },
    );
    return expectEveryWordRight(model);
  });
});

test.for(['ROUND', 'CEIL', 'HALF_DOWN'])(
  'a batch norm before a residual sum is exact under %s, also at its mean',
  (mode) => {
    const model = new ModelBuilder([1, 1]);
    const spread = model.node('Mul', [model.input, model.constant([1, 1, 3])]);
    const constants = [
      [1, -0.7, 2],
      [0.5, 0.3, 1],
      [6, -2, 0.1],
      [2, 77, 1000],
    ].map((values) => model.constant(values));
    const normalised = model.node('BatchNormalization', [spread, ...constants], { epsilon: 1e-5 });
    const sum = model.node('Sub', [normalised, model.quant(spread, 2, 4)]);
    model.quant(model.node('LeakyRelu', [sum], { alpha: 0.5 }), model.constant([0.5, 0.37, 3]), 7, {
      rounding_mode: mode,
    });
    return expectEveryWordRight(model);
  },
);

/** Every kind of equation: a general limit, ties to even, a multiplier, a threshold and a choice. */
function mixedModel() {
  const model = new ModelBuilder(['batch', 1, 4]);
  const codes = model.quant(model.input, 0.5, 4, { narrow: 1 });
  const filtered = model.node('Conv', [codes, model.constant([3, -5, 7, 2], [2, 1, 2]), model.constant([0.5, -1.25])]);
  const active = model.quant(model.node('LeakyRelu', [filtered], { alpha: 0.3 }), model.constant([2, 1.7], [2, 1]), 5, {
    narrow: 1,
  });
  const pooled = model.node('Flatten', [model.node('MaxPool', [active], { kernel_shape: [2], strides: [2] })]);
  model.node('Concat', [model.node('BipolarQuant', [pooled, 1]), model.quant(pooled, 4, 3)], { axis: 1 });
  return model;
}

describe('the hardware', () => {
  test('gives the results of the model in Verilog, Python and C', async (context) => {
    needs(context, 'iverilog', 'python3', 'gcc');
    const model = mixedModel();
    const core = await buildNet(model, { argmax: true, target: 'series7', clock: 250 });
    const rows = randomWords(core, new Random(1), 100);
    const samples = rows.map((x) => ({ x }));
    model.input.shape[0] = 1;
    expectModelResults(model, core, rows, runIcarus(await core.render('verilog'), samples, core.report));
    expectModelResults(model, core, rows, runPython(await core.render('python'), samples));
    expectModelResults(model, core, rows, runC(await core.render('c'), samples, 'net', 5));
  });

  test.for([
    { interface: 'axis', pipeline: true, reset: 'sync', argmax: true },
    { latency: 3, ternary: true, enable: true, target: 'cyclone5' },
  ])('passes its bench with %o', async (options, context) => {
    const core = await buildNet(mixedModel(), options);
    expect(core.report.latency).toBe(options.latency ?? core.report.latency);
    await expectHdlToPass(context, core);
  });

  test('of counter trees gives the results of the model too', async (context) => {
    needs(context, 'iverilog');
    const [model, random] = [new ModelBuilder([1, 8]), new Random(1)];
    const weights = model.constant(
      range(24).map(() => random.below(31) - 15),
      [8, 3],
    );
    const sums = model.node('Gemm', [model.quant(model.input, 1, 6), weights, model.constant([70, -33, 5])]);
    model.quant(model.node('Relu', [sums]), 8, 6, { signed: 0 });
    const core = await buildNet(model, { target: 'series7', clock: 140, effort: 'normal' });
    expect(core.design.stages[0].layout.flow.nodes.some(({ counters }) => counters)).toBe(true);
    const rows = randomWords(core, random, 200);
    const results = runIcarus(
      await core.render('verilog'),
      rows.map((x) => ({ x })),
      core.report,
    );
    expectModelResults(model, core, rows, results);
  });

  test('is proved by --check', async () => {
    const { report } = await buildNet(mixedModel(), { check: true, argmax: true, target: 'ice40', clock: 80 });
    expect(report.check).toMatchObject({ equivalence: 'proved', sampledParts: [] });
  });
});

describe('ports', () => {
  test('hold the codes of QDQ quantisers, and a Clip narrows those', async () => {
    const model = new ModelBuilder([1, 1]);
    const through = (tensor, scale, zero, ...limits) => {
      const parameters = [scale, model.constant(zero, [], 'INT8')];
      const codes = model.node('QuantizeLinear', [tensor, ...parameters]);
      const held = model.node('Clip', [codes, ...limits.map((limit) => model.constant(limit, [], 'INT8'))]);
      return model.node('DequantizeLinear', [held, ...parameters]);
    };
    through(through(model.input, 0.25, 3, -16, 15), 0.375, -5, -128, 127);
    const core = await buildNet(model);
    expect(core.report.net).toMatchObject({
      inputs: [{ scale: 0.25, zeroPoint: 3 }],
      outputs: [{ scale: 0.375, zeroPoint: -5 }],
    });
    expect(core.report.ports).toMatchObject([
      { name: 'x0', width: 5, signed: true },
      { name: 'y0', width: 8, signed: true },
    ]);
    expect(dataflowResults(core, [[15n], [-16n]])).toEqual([[3n], [-18n]]);
  });

  test('keep the code of a quantiser after a leak that falls, and for a neuron that is constant', async () => {
    const model = new ModelBuilder([1, 1]);
    const spread = model.node('Mul', [model.quant(model.input, 1, 6), model.constant([1, 0])]);
    model.quant(model.node('LeakyRelu', [spread], { alpha: -1 }), 2, 3, { signed: 0 });
    const core = await buildNet(model);
    expect(core.report.net.outputs).toMatchObject(Array(2).fill({ scale: 2, zeroPoint: 0 }));
    expect(core.report.ports.slice(1)).toMatchObject(Array(2).fill({ width: 3, signed: false }));
    expectModelResults(model, core, everyWord(core), dataflowResults(core, everyWord(core)));
  });

  test('of sums share a scale, without a zero point', async () => {
    const model = new ModelBuilder([1, 2]);
    model.node('Gemm', [
      model.quant(model.input, 0.5, 4),
      model.constant([3, 0.5, 6, -1], [2, 2]),
      model.constant([0.125, 2]),
    ]);
    const core = await buildNet(model);
    expect(core.report.net.outputs).toMatchObject(Array(2).fill({ scale: 0.125, zeroPoint: 0 }));
    expect(dataflowResults(core, [[1n, -1n]])).toEqual([[-11n, 22n]]);
  });
});

describe('across layers', () => {
  test('neurons go that are never active, never read or the same as another, and so do needless limits', async () => {
    const model = new ModelBuilder([1, 2]);
    const weights = model.constant([3, 5, 3, 5, 7, 11, 13, -9], [4, 2]);
    const sums = model.node('Gemm', [model.quant(model.input, 1, 3), weights, model.constant([40, 40, -200, 0])], {
      transB: 1,
    });
    const hidden = model.quant(model.node('Relu', [sums]), 4, 8, { signed: 0, rounding_mode: 'FLOOR' });
    model.node('MatMul', [hidden, model.constant([1, 2, 5, 0], [4, 1])]);
    const core = await buildNet(model);
    expect(core.report.net.layers[0].weights).toBe(2);
    expect(core.design.stages[0].layout.flow.nodes.map(({ op }) => op)).not.toContain('clamp');
    expect(core.report.ports.at(-1)).toMatchObject({ width: 5, signed: false });
    const rows = randomWords(core, new Random(1), 40);
    expectModelResults(model, core, rows, dataflowResults(core, rows));
  });

  test('layers that are searched side by side give the same core, and tell their progress', async () => {
    const [model, random, said] = [new ModelBuilder([1, 10]), new Random(1), []];
    const layer = (tensor) => {
      const weights = range(100).map(() => random.below(511) - 255);
      return model.node('MatMul', [model.quant(tensor, 64, 4), model.constant(weights, [10, 10])]);
    };
    layer(layer(model.input));
    const cores = [await buildNet(model), await buildNet(model, { jobs: 2, onProgress: (text) => said.push(text) })];
    expect(await cores[1].render('verilog')).toBe(await cores[0].render('verilog'));
    expect(said).toEqual([...Array(2).fill('searching the layers: 0 of 2 matrices done'), 'scheduling the network']);
  });

  test('a large convolution is searched once', async () => {
    const model = new ModelBuilder([1, 1, 22, 22]);
    model.node('Conv', [model.quant(model.input, 1, 3), model.constant([1, 3, 1, -1, 1, 2], [1, 1, 2, 3])]);
    const { design } = await buildNet(model, { algorithm: 'csd' });
    expect([design.blocks.length, new Set(design.blocks).size]).toEqual([21 * 20, 1]);
  });
});

test('the example passes its bench, and reads the digits of its font', (context) => {
  needs(context, 'make', 'iverilog', 'python3');
  const { folder, run, read } = workspace();
  for (const file of ['Makefile', 'digits.onnx']) cpSync(join(ROOT, 'examples/network', file), join(folder, file));
  const made = run('make', [`MCMGEN="${process.execPath}" "${EXECUTABLE}"`, 'EXTRA=--effort fast --jobs 1']);
  expect(made.stdout + made.stderr).toMatch(/PASS: [1-9]/);
  const font = readFileSync(join(ROOT, 'examples/network/model.js'), 'utf8').match(/^[#. ]{39}/gm);
  const glyphs = range(10).map((digit) =>
    font.flatMap((row) => [...row.split(' ')[digit]].map((pixel) => (pixel === '#' ? 14 : 1))),
  );
  const results = runPython(
    read('build/digits.py'),
    glyphs.map((x) => ({ x })),
  );
  expect(results.map((words) => Number(words.at(-1)))).toEqual(range(10));
  expect(JSON.parse(read('build/digits.json')).net.layers.map(({ name }) => name)).toEqual([
    'matches',
    'scores',
    '--argmax',
  ]);
});
