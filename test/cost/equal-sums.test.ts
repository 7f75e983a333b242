import { expect, test } from 'vitest';
import { equalSums } from '#mcmgen/cost/equal-sums.js';
import { Kind, LOW, Nodes, nodeOf } from '#mcmgen/cost/nodes.js';
import { range } from '#mcmgen/support/collections.js';

/** The sum bits of `word + 1`, and its carry out as one more. */
function incremented(nodes, word, one) {
  let carry = one;
  return [...word, LOW].map((bit, at) => {
    const sum = nodes.add(Kind.sum, bit, LOW, carry, at);
    carry = nodes.add(Kind.carry, bit, LOW, carry, at);
    return sum;
  });
}

test('sum bits are equal where they are the same function, and not where they seldom differ', () => {
  // The samples depend on how many nodes come first.
  for (const before of range(20)) {
    const nodes = new Nodes();
    for (const _ of range(before)) nodes.add(Kind.source);
    const [one, ...word] = range(7).map(() => nodes.add(Kind.source));
    const [first, second] = [incremented(nodes, word, one), incremented(nodes, word, one)];
    const equal = equalSums(nodes);
    // The top bit of the first is high for one input of 128.
    expect(first.filter((bit) => equal.has(nodeOf(bit)))).toEqual([]);
    expect(equal.get(nodeOf(second[1]))).toBe(first[1]);
  }
});
