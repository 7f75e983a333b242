import { expect, test } from 'vitest';
import { Arrivals } from '#mcmgen/dataflow/arrivals.js';
import { oppositeColumns } from '#mcmgen/dataflow/bit-pairs.js';
import { DataflowBuilder, negatedIf, scaled } from '#mcmgen/dataflow/builder.js';
import { Layout } from '#mcmgen/dataflow/columns.js';
import { Paths } from '#mcmgen/dataflow/passes/paths.js';
import { targetNamed } from '#mcmgen/targets/index.js';

test('a sum and a difference share the columns in which they take the same two bits', () => {
  const builder = new DataflowBuilder();
  const [a, b] = ['a', 'b'].map((name) => builder.input({ name, format: { width: 4, signed: true } }));
  const sums = [builder.sum([a, b]), builder.sum([a, negatedIf(scaled(b, 1), true)]), builder.sum([a, scaled(b, 6)])];
  const found = oppositeColumns(new Layout(builder.finish(sums)));
  // The difference has a[3] with b[2] in column 3, and with b[3] above. The last sum has a[3] with every bit of b.
  expect(sums.map(({ node }) => [...found.get(node)].sort((x, y) => x - y))).toEqual([
    [3, 4],
    [3, 4, 5],
    [8, 9, 10],
  ]);
});

test('such columns are a LUT slower only beside deeper logic, such as a handshake', () => {
  const target = targetNamed('series7');
  const [plain, beside] = [false, true].map((hasGaps) => {
    const builder = new DataflowBuilder(1, hasGaps);
    const [a, b] = ['a', 'b'].map((name) => builder.input({ name, format: { width: 4, signed: true } }));
    const sums = [builder.sum([a, b]), builder.sum([a, negatedIf(b, true)])];
    return new Paths(new Arrivals(new Layout(builder.finish(sums)), target)).alone(sums[0].node);
  });
  expect(beside - plain).toBeCloseTo(target.timing.logic);
});
