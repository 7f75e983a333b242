import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXECUTABLE, ROOT, workspace } from '../support/cli.js';
import { needs } from '../support/hdl.js';

const TAPS = { 'taps.txt': '3 21\n-159\n' };
const PLUGIN = join(ROOT, 'examples', 'plugin.js');

test('the headline command writes a legal entity, and a summary to stderr', () => {
  const { mcmgen, read } = workspace(TAPS);
  const { status, stdout, stderr } = mcmgen('synth taps.txt --target virtex6 -o out.vhd');
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(
    /^out_mcm: x is 16 bits, signed; y is 3 words of 18 to 24 bits, signed\n[\s\S]*latency 0 clocks/,
  );
  expect(stderr).not.toMatch(/CSD/);
  expect(mcmgen('synth taps.txt --verbose -o out.vhd').stderr).toMatch(
    /\d adders.*depth \d\n.*lower bound 4.*CSD takes 5/,
  );
  expect(read('out.vhd')).toMatch(/y0 = 3\*x, y1 = 21\*x, y2 = -159\*x[\s\S]*entity out_mcm is/);
});

test("the header's command rebuilds the file, and holds nothing of the machine", () => {
  const { mcmgen, read, folder } = workspace(TAPS);
  mcmgen([
    'synth',
    join(folder, 'taps.txt'),
    ...'--jobs 1 --quiet --pipeline --algorithm hcub -o a.vhd -o b.v --report r.json'.split(' '),
  ]);
  const first = read('b.v');
  const command = first.split('\n')[0].replace(/^.*?: mcmgen /, '');
  expect(command).toBe('synth taps.txt --algorithm hcub --pipeline --name a -o b.v');
  expect(mcmgen(command).status).toBe(0);
  expect(read('b.v')).toBe(first);
});

test.for([
  ['-o sub/o.v', 'sub/o.v'],
  ['-o FOLDER/sub/o.vhd', 'sub/o.vhd'],
  ['--format verilog -o sub/o.txt', 'sub/o.txt'],
  ['--format verilog', undefined],
  ['--format verilog -o /dev/stdout', undefined],
])("with %s the header's command rebuilds the file where it was", ([flags, file]) => {
  const { mcmgen, read, write, folder } = workspace();
  for (const name of ['in', 'sub']) mkdirSync(join(folder, name));
  write('in/taps.txt', '3 21');
  const productOf = (args) => {
    const { stdout } = mcmgen(args);
    return file ? read(file) : stdout;
  };
  const first = productOf(`synth in/taps.txt --algorithm csd ${flags.replace('FOLDER', folder)}`);
  if (file) rmSync(join(folder, file));
  expect(first).not.toContain(folder);
  expect(productOf(first.split('\n')[0].replace(/^.*?: mcmgen /, ''))).toBe(first);
});

test('a file name cannot break out of a comment', () => {
  const name = 'a\nentity evil is `x é translate_off.txt';
  const { stdout } = workspace({ [name]: '7' }).mcmgen(['synth', name, '--algorithm', 'csd']);
  const header = stdout.slice(0, stdout.indexOf('library ieee'));
  expect(header).toMatch(/^(-- [ -_a-~]*\n)+$/);
  expect(header).not.toContain('translate_off');
});

test('--coeffs takes a list that starts with a minus', () => {
  expect(workspace().mcmgen('synth --coeffs -3,5 --algorithm csd').stdout).toContain('y0 = -3*x, y1 = 5*x');
});

test.for([
  ['--name out', /"out" is reserved.*\n.*--name out_mcm/],
  ['--name 2x', /must be a letter/],
  ['--name y0', /name of a port/],
  ['--algorithm nope', /no algorithm "nope".*\n.*hcub/],
  ['--algorithm hcub --configs 3', /hcub does not take --configs\n.*these fit: .*multiplier/],
  ['--input-width 0', /--input-width must be an integer from 1 to 128/],
  ['--enable', /--enable needs registers.*\n.*--pipeline/],
  ['-o out.txt', /cannot tell the format of out.txt/],
  ['-o a.v -o A.v', /a.v and A.v differ only in letter case/],
  ['-o r.json --report R.JSON', /differ only in letter case/],
  ['--pass nope', /no pass "nope"/],
  ['--plugin missing.js', /cannot load the plug-in missing.js/],
])('%s is refused', ([flags, message]) => {
  const { status, stdout, stderr } = workspace(TAPS).mcmgen(`synth taps.txt ${flags}`);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

test('an impossible depth exits 1 and names the least possible', () => {
  const { status, stderr } = workspace(TAPS).mcmgen('synth taps.txt --max-depth 1');
  expect([status, stderr]).toEqual([1, expect.stringContaining('--max-depth 2')]);
});

test('a graph that was written is read back whole', () => {
  const { mcmgen, read } = workspace(TAPS);
  mcmgen('synth taps.txt --algorithm hcub --pipeline -o a.json -o a.dot');
  expect(mcmgen('synth a.json -o b.json').status).toBe(0);
  expect(read('b.json')).toBe(read('a.json'));
  expect(read('a.dot')).toMatch(/^digraph[\s\S]*label="-159\*x"/);
});

test('a plug-in is listed and used', () => {
  const { mcmgen, read } = workspace(TAPS);
  expect(mcmgen(['list', 'algorithms', '--plugin', PLUGIN]).stdout).toMatch(/^horner +a chain/m);
  mcmgen(['synth', '--coeffs', '21,14', '--plugin', PLUGIN, '--algorithm', 'horner', '--report', 'r.json']);
  expect(JSON.parse(read('r.json'))).toMatchObject({ algorithm: 'horner', adders: 4 });
});

test("a plug-in's wrong graph is caught, and nothing is written", () => {
  const pass =
    'export default { passes: [{ name: "double", run: (g) => ({ ...g, outputs: g.outputs.map((y) => ({ ...y, shift: 1 })) }) }] };';
  const { status, stdout, stderr } = workspace({ 'p.mjs': pass }).mcmgen(
    'synth --coeffs 7 --algorithm csd --plugin p.mjs --pass double',
  );
  expect([status, stdout, stderr]).toEqual([
    1,
    '',
    expect.stringMatching(/pass double fails verification: output 0 is 14, not 7/),
  ]);
});

test("the example's Makefile builds a block whose testbench passes", (context) => {
  needs(context, 'make', 'ghdl');
  const { run, folder } = workspace();
  for (const file of ['Makefile', 'lowpass.txt']) copyFileSync(join(ROOT, 'examples', file), join(folder, file));
  const { status, stdout } = run('make', [
    'test',
    `MCMGEN="${process.execPath}" "${EXECUTABLE}"`,
    'FLAGS=--effort fast --pipeline',
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/PASS/)]);
});

test.for([
  ['fir --clk 200', '--clock'],
  ['fir --taps 3', '--coeffs'],
  ['fir --decimte 2', '--decimate'],
  ['fir --input_width 8', '--input-width'],
  ['fir --test', '--testbench'],
  ['fir --signed', '--coeff-signed'],
  ['fir --rest', '--reset'],
  ['fir --unround', undefined],
  ['filter', 'fir'],
  ['sim', undefined],
])('%s gets the suggestion %s', ([command, offer]) => {
  const { status, stderr } = workspace().mcmgen(command);
  expect([status, /did you mean (.*)\?/i.exec(stderr)?.[1]]).toEqual([2, offer]);
});

test.for([
  ['fir p.toml', 'use mcmgen build'],
  ['explore p.toml', '--core build'],
  ['synth m.onnx', 'use mcmgen net'],
  ['synth --coeffs 3,5 --configs --target ice40', '--configs needs a value'],
])('%s names the way out', ([args, help]) => {
  const { status, stderr } = workspace({ 'p.toml': 'command = "fir"\ncoeffs = [1, 2]\n', 'm.onnx': '\b\0' }).mcmgen(
    args,
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining(help)]);
});

test('iir takes its sections from --coeffs', () => {
  expect(workspace().mcmgen('iir --coeffs 1,0,0,1,-0.5,0 --effort fast').stderr).toContain('gain 2 at DC');
});

test('reals that are built exactly, at their own scale, get no note and one bound', () => {
  const { mcmgen } = workspace();
  const [exact, rounded] = ['0.25,0.5,0.25', '0.3,0.4,0.3'].map(
    (taps) => mcmgen(`fir --coeffs ${taps} --keep-scale --effort fast`).stderr,
  );
  expect(exact).not.toMatch(/note:|against the real/);
  expect(rounded).toMatch(/note: scaled by.*against the real/s);
});
