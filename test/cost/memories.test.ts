import { expect, test } from 'vitest';
import { synthesize } from '#mcmgen/check/synthesis.js';
import { estimate } from '#mcmgen/cost/estimate.js';
import { printVerilog } from '#mcmgen/emit/verilog.js';
import { compile } from '#mcmgen/index.js';
import { NetlistBuilder } from '#mcmgen/netlist/builder.js';
import { constant, whole } from '#mcmgen/netlist/expression.js';
import { Random } from '#mcmgen/numeric/random.js';
import { summarize } from '#mcmgen/report/summary.js';
import { range } from '#mcmgen/support/collections.js';

/** `build` makes the word at an address. */
function addressed(addressBits, build) {
  const builder = new NetlistBuilder('store', { clocked: true });
  const address = whole(builder.input('address', { width: addressBits, signed: false }));
  const word = build(builder, address);
  builder.output({ name: 'word' }, whole(word));
  return builder.finish();
}

const ram = (depth, width) =>
  addressed(Math.ceil(Math.log2(depth)), (builder, address) =>
    builder.memory({ name: 'read' }, { depth, address, data: whole(builder.input('data', { width, signed: false })) }),
  );

const table = (addressBits, width, isRegistered = true) =>
  addressed(addressBits, (builder, address) => {
    const random = new Random(addressBits);
    const words = range(2 ** addressBits).map(() => constant(random.bits(width), width));
    const word = builder.select({ name: 'looked_up' }, address, words);
    return isRegistered ? builder.register({ name: 'read' }, whole(word)) : word;
  });

test.for([
  // 512 words of 8 bits to a block.
  ['a line of 640 bytes', 'ice40', ram(640, 8), 2],
  ['a line of 640 bytes', 'ecp5', ram(640, 8), 1],
  // 2,048 words of 9 bits, and of 5.
  ['a line of 1,920 pixels of 24 bits', 'series7', ram(1920, 24), 3],
  ['a line of 1,920 pixels of 24 bits', 'cyclone5', ram(1920, 24), 5],
  ['32 words, in LUTs', 'series7', ram(32, 16), undefined],
  ['32 words, with no RAM in LUTs', 'ice40', ram(32, 16), 1],
  ['a table of 1,024 words', 'ice40', table(10, 16), 4],
  ['a small table', 'ice40', table(5, 16), undefined],
  ['a table without a register', 'ice40', table(8, 16, false), undefined],
  ['a line', 'asic', ram(640, 8), undefined],
])('the block RAMs of %s on %s', ([, target, netlist, blocks]) => {
  expect(estimate(netlist, { target }).blockRams).toBe(blocks);
});

test('a ROM in blocks takes no logic, is slow to read, and is what Yosys builds', async () => {
  const rom = table(9, 16);
  const expected = estimate(rom, { target: 'ice40' });
  expect(expected).toMatchObject({ blockRams: 2, luts: 0, flipFlops: 0 });
  expect(expected.mhz).toBeLessThan(1000 / 2.1 / 1.5);
  expect((await synthesize({ verilog: printVerilog(rom, []), top: 'store', target: 'ice40' })).blockRams).toBe(2);
});

test('the summary gives the block RAMs', async () => {
  const { report } = await compile([[1], [2], [1]], {
    core: 'conv2d',
    structure: 'direct',
    imageWidth: 1000,
    inputWidth: 8,
    target: 'ice40',
  });
  // Two lines of 1,000 bytes, in blocks of 512.
  expect(summarize(report).join('\n')).toContain('4 block RAMs');
});
