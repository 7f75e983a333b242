// One sum is the transpose of a list of constants. Hcub finds few values for that list; annealing then chooses from which
// two others each is made, by the bits that this takes once every edge is turned round.
import type { SignedEdge } from '../../../graph/builder.js';
import { oddPart, type Sign } from '../../../numeric/bigint.js';
import type { Random } from '../../../numeric/random.js';
import { type Operand, operandOf } from '../../../numeric/step.js';
import type { Row } from '../../../problem/problem.js';
import { maxOf, range, unique } from '../../../support/collections.js';
import { isLate } from '../../../support/settings.js';
import { hcubSteps } from '../../published/heuristics/hcub.js';
import { type Network, transposed } from '../../published/matrix/network.js';
import { ONE_SUM, STARTS } from './tuning.js';

/** One adder. Its nodes number the values, of which 1 is the first. */
type Way = readonly [SignedEdge, SignedEdge];

/** For each value, every adder that makes it from two others. */
function waysOf(values: readonly number[]): Way[][] {
  const nodes = new Map(values.map((value, node) => [value, node]));
  const limit = 2 * maxOf(values, (value) => value);
  return values.map((value, own) => {
    const ways: Way[] = [];
    const offer = (node: number, shift: number, sign: Sign, rest: number, restShift: number): void => {
      const other = nodes.get(Math.abs(rest));
      if (other === undefined || other === own || node === own) return;
      ways.push([
        { node, shift, sign },
        { node: other, shift: restShift, sign: rest < 0 ? -1 : 1 },
      ]);
    };
    for (let node = 0; node < values.length; node++) {
      const other = values[node];
      for (let shift = 1, moved = 2 * other; moved <= limit; shift++, moved *= 2) {
        offer(node, shift, 1, value - moved, 0);
        offer(node, shift, -1, value + moved, 0);
      }
      for (let shift = -1, moved = 2 * value; moved <= limit; shift--, moved *= 2)
        if (2 * other >= moved) offer(node, shift, 1, moved - other, shift);
    }
    return ways;
  });
}

const [UNUSED, OPEN, USED] = [0, 1, 2];

/** Prices the transpose of a list's graph, where each value is the sum of all that read it. */
class Transpose {
  /** By value: `UNUSED`, `OPEN` while its operands are visited, or `USED`. */
  readonly states: Int32Array;
  /** The values in use, each after its operands. */
  readonly order: Int32Array;
  count = 0;
  private readonly terms: Int32Array;
  private readonly magnitudes: Float64Array;
  /** Of the terms of each sum: the lowest column, the least and the most top column, and all their bits. */
  private readonly bottoms: Float64Array;
  private readonly leastTops: Float64Array;
  private readonly mostTops: Float64Array;
  private readonly bits: Float64Array;

  constructor(
    private readonly chosen: readonly Way[],
    private readonly taps: readonly SignedEdge[],
    private readonly inputWidth: number,
  ) {
    const made = (): Float64Array => new Float64Array(chosen.length);
    this.states = new Int32Array(chosen.length);
    this.order = new Int32Array(chosen.length);
    this.terms = new Int32Array(chosen.length);
    [this.magnitudes, this.bottoms, this.bits] = [made(), made(), made()];
    [this.leastTops, this.mostTops] = [made(), made()];
  }

  /** In carry columns; Infinity if a value is made from itself. */
  price(): number {
    const { states, order, terms, bottoms, inputWidth } = this;
    states.fill(UNUSED);
    this.count = 0;
    for (const { node } of this.taps) if (!this.visit(node)) return Infinity;
    for (const tap of this.taps) this.add(tap, 1, 0, 0);
    let price = 0;
    for (let at = this.count - 1; at >= 0; at--) {
      const node = order[at];
      const top = Math.log2(this.magnitudes[node]);
      // In a good tree the adders span all terms but the lowest, and the carries.
      if (terms[node] > 1)
        price +=
          top +
          bottoms[node] +
          this.bits[node] -
          this.leastTops[node] -
          this.mostTops[node] -
          inputWidth +
          ONE_SUM.carryBits * (terms[node] - 2);
      if (node === 0) continue;
      const way = this.chosen[node];
      this.add(way[0], this.magnitudes[node], top, bottoms[node]);
      this.add(way[1], this.magnitudes[node], top, bottoms[node]);
    }
    return price;
  }

  private visit(node: number): boolean {
    const { states } = this;
    if (states[node] !== UNUSED) return states[node] !== OPEN;
    states[node] = OPEN;
    const way = this.chosen[node];
    if (node > 0 && !(this.visit(way[0].node) && this.visit(way[1].node))) return false;
    states[node] = USED;
    this.terms[node] = this.magnitudes[node] = this.bits[node] = 0;
    this.bottoms[node] = this.leastTops[node] = Infinity;
    this.mostTops[node] = -Infinity;
    this.order[this.count++] = node;
    return true;
  }

  /** `top` is counted from that of an input. */
  private add({ node, shift }: SignedEdge, magnitude: number, top: number, bottom: number): void {
    this.terms[node]++;
    this.magnitudes[node] += shift < 0 ? magnitude / (1 << -shift) : magnitude * (1 << shift);
    this.bits[node] += this.inputWidth + top - bottom;
    if (bottom + shift < this.bottoms[node]) this.bottoms[node] = bottom + shift;
    if (top + shift < this.leastTops[node]) this.leastTops[node] = top + shift;
    if (top + shift > this.mostTops[node]) this.mostTops[node] = top + shift;
  }
}

/** Changes `chosen` in place. A value that is in use may bring in one that is not, and leave others unused. */
function annealWays(chosen: Way[], ways: readonly Way[][], transpose: Transpose, random: Random): void {
  let price = transpose.price();
  let [states, used] = [transpose.states.slice(), transpose.order.slice(1, transpose.count)];
  const isAtHand = (way: Way): boolean => states[way[0].node] === USED && states[way[1].node] === USED;
  const moves = Math.min(ONE_SUM.movesPerValue * used.length, ONE_SUM.mostWork / (1 + used.length));
  for (let made = 0; made < moves; made++) {
    const node = random.pick(used);
    const [before, way] = [chosen[node], random.pick(ways[node])];
    if (way === before || (states[way[0].node] === UNUSED && states[way[1].node] === UNUSED)) continue;
    if (!isAtHand(way)) {
      const helper = way[states[way[0].node] === UNUSED ? 0 : 1].node;
      chosen[helper] = random.pick(ways[helper]);
      if (!isAtHand(chosen[helper])) continue;
    }
    chosen[node] = way;
    const changed = transpose.price();
    const temperature = ONE_SUM.temperature * (1 - made / moves);
    if (changed > price - temperature * Math.log(1 - random.fraction())) chosen[node] = before;
    else [price, states, used] = [changed, transpose.states.slice(), transpose.order.slice(1, transpose.count)];
  }
}

/** The weights of `row` have at most `STARTS.mostBits` bits. */
export function oneSumNetwork(row: Row, inputWidth: number, random: Random, deadline?: number): Network {
  const fundamentals = unique(row.map(oddPart)).filter((value) => value > 1n);
  const steps = hcubSteps(fundamentals, { deadline, random, workPerChoice: STARTS.workPerChoice });
  const largest = maxOf(steps, ({ value }) => Number(value), 1);
  const ofOneAdder = range(Math.floor(Math.log2(largest))).flatMap((bit) => [2 ** (bit + 1) - 1, 2 ** (bit + 1) + 1]);
  const values = unique([1, ...steps.map(({ value }) => Number(value)), ...ofOneAdder]);
  const nodes = new Map(values.map((value, node) => [BigInt(value), node]));
  const edgeOf = ({ value, shift, sign }: Operand): SignedEdge => ({ node: nodes.get(value) as number, shift, sign });
  const outputs = row.map((weight) => (weight === 0n ? null : edgeOf(operandOf(weight))));
  const ways = waysOf(values);
  const chosen = ways.map(([first]) => first);
  // The first step for a value counts.
  for (const { value, operands } of steps.toReversed())
    chosen[nodes.get(value) as number] = [edgeOf(operands[0]), edgeOf(operands[1])];
  const transpose = new Transpose(
    chosen,
    outputs.filter((edge) => edge !== null),
    inputWidth,
  );
  if (!isLate({ deadline })) annealWays(chosen, ways, transpose, random);
  transpose.price();
  const sums = chosen.slice(1).map((way, at) => (transpose.states[at + 1] === UNUSED ? [] : way));
  return transposed({ inputs: 1, sums, outputs });
}
