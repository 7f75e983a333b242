// The low bits of multiples that agree modulo a power of two are the same, and Yosys finds that for iCE40.
import { Random } from '../numeric/random.js';
import { popCount } from '../numeric/small.js';
import { remember } from '../support/collections.js';
import { type Bit, Kind, type Nodes, nodeOf } from './nodes.js';

/** Sum bits of more inputs can differ so seldom that samples would take them for equal. */
const MAX_INPUTS = 7;
/** A match on 32 samples is tried on so many times 32 more. The two top bits of a word may differ in one case of 128. */
const MORE_WORDS = 32;

function confirmer(nodes: Nodes): (first: Bit, second: Bit) => boolean {
  const random = new Random(2);
  const known = new Map([[0, new Int32Array(MORE_WORDS)]]);
  const samplesOf = (bit: Bit): Int32Array => {
    const node = nodeOf(bit);
    const samples = remember(known, node, () => {
      const kind = nodes.kind(node);
      if (kind !== Kind.sum && kind !== Kind.carry) return new Int32Array(MORE_WORDS).map(() => random.word());
      const [a, b, c] = [samplesOf(nodes.a(node)), samplesOf(nodes.b(node)), samplesOf(nodes.c(node))];
      return a.map((word, at) => columnOf(kind, word, b[at], c[at]));
    });
    return bit & 1 ? samples.map((word) => ~word) : samples;
  };
  return (first, second) => {
    const others = samplesOf(second);
    return samplesOf(first).every((word, at) => word === others[at]);
  };
}

const columnOf = (kind: number, a: number, b: number, c: number): number =>
  kind === Kind.sum ? a ^ b ^ c : (a & b) | (c & (a ^ b));

/** For the node of each sum bit that behaves like an earlier bit on random inputs, that bit. */
export function equalSums(nodes: Nodes): Map<number, Bit> {
  const random = new Random(1);
  const [samples, inputs] = [new Int32Array(nodes.count), new Int32Array(nodes.count)];
  const sampleOf = (bit: Bit): number => samples[nodeOf(bit)] ^ -(bit & 1);
  const bitWith = new Map<number, Bit>([[0, 0]]);
  const equal = new Map<number, Bit>();
  const areEqual = confirmer(nodes);
  let sources = 0;
  for (let index = 1; index < nodes.count; index++) {
    const kind = nodes.kind(index);
    const isColumn = kind === Kind.sum || kind === Kind.carry;
    if (isColumn) {
      const [a, b, c] = [sampleOf(nodes.a(index)), sampleOf(nodes.b(index)), sampleOf(nodes.c(index))];
      samples[index] = columnOf(kind, a, b, c);
      inputs[index] = inputs[nodeOf(nodes.a(index))] | inputs[nodeOf(nodes.b(index))] | inputs[nodeOf(nodes.c(index))];
    } else {
      samples[index] = random.word();
      inputs[index] = 1 << sources++;
    }
    if (kind === Kind.carry || popCount(inputs[index]) > MAX_INPUTS) continue;
    const flip = samples[index] & 1;
    const known = bitWith.get(samples[index] ^ -flip);
    if (known === undefined) bitWith.set(samples[index] ^ -flip, 2 * index + flip);
    else if (isColumn && areEqual(2 * index, known ^ flip)) equal.set(index, known ^ flip);
  }
  return equal;
}
