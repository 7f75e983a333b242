// The library on the commands beyond those of constants, as docs/library.md has them.
import { expect, test } from 'vitest';
import { compile } from '#mcmgen/index.js';
import { SMALL_CORES } from './support/small-cores.js';

test.for(Object.entries(SMALL_CORES))('it builds %s', async ([core, { source, options, facts }]) => {
  const { report, render, testbench } = await compile(source, { ...options, core, name: 'dut', effort: 'fast' });
  expect(report).toHaveProperty(facts);
  expect(report.words.inputs).toEqual([{ width: 4, signed: true }]);
  expect(await render('verilog')).toContain('module dut (');
  expect(await render('python')).toContain('class Model');
  expect(testbench('vhdl')).toContain('entity dut_tb');
});

test('constants are refused by a core that takes none', async () => {
  await expect(compile([1, 2], { ...SMALL_CORES.cic.options, core: 'cic' })).rejects.toMatchObject({
    code: 'bad-source',
  });
});

test('a project file needs the path of a model', async () => {
  const { source, options } = SMALL_CORES.net;
  const rendered = async (more) => (await compile(source, { ...options, core: 'net', ...more })).render('toml');
  await expect(rendered()).rejects.toMatchObject({ code: 'bad-source' });
  expect(await rendered({ fileName: 'model.onnx' })).toContain('file = "model.onnx"');
});
