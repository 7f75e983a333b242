// Proves that two numbers have the same sign bit: they do if one is a positive multiple of the other.
import type { Edge } from '../dataflow.js';
import { type Algebra, accumulate, addendsOf, type Fact, power, type Weights } from './algebra.js';

function isPositiveMultiple(a: Weights, b: Weights): boolean {
  if (a.size !== b.size) return false;
  let first: readonly [bigint, bigint] | undefined;
  for (const [key, weight] of a) {
    const other = b.get(key) ?? 0n;
    first ??= [weight, other];
    if (weight * other <= 0n || weight * first[1] !== other * first[0]) return false;
  }
  return true;
}

/** Sums that are negative exactly when some number is. */
type Witnesses = readonly Weights[];

const agree = (a: Witnesses, b: Witnesses): boolean =>
  a.some((one) => b.some((other) => isPositiveMultiple(one, other)));

/** More witnesses of one sign seldom prove more. */
const MOST_WITNESSES = 4;

export class Signs {
  /** By node and configuration. They are derived only as far as a question needs them. */
  private readonly witnesses: Witnesses[][] = [];

  constructor(private readonly algebra: Algebra) {}

  areEqual(a: Edge, b: Edge, configuration: number): boolean {
    const { algebra, witnesses } = this;
    const [first, second] = [algebra.read(a, configuration), algebra.read(b, configuration)];
    if (isPositiveMultiple(first.weights, second.weights)) return true;
    const [one, other] = [first.interval, second.interval];
    if ((one[0] >= 0n && other[0] >= 0n) || (one[1] < 0n && other[1] < 0n)) return true;
    for (let node = witnesses.length; node <= Math.max(a.node, b.node); node++)
      witnesses.push(algebra.facts[node].map((fact, at) => (fact ? this.derive(node, fact, at) : [])));
    const [ofA, ofB] = [this.of(a, configuration), this.of(b, configuration)];
    const unfolded = (all: Witnesses): Witnesses => all.map((weights) => this.unfolded(weights));
    return agree(ofA, ofB) || agree(unfolded(ofA), unfolded(ofB));
  }

  /** The same sum, with the earlier values of linear nodes written out. That can be long, so it is tried last. */
  private unfolded(weights: Weights): Weights {
    const { algebra } = this;
    const sum = new Map(weights);
    // A map also visits the keys that are added while it is walked.
    for (const [key, weight] of sum) {
      const { node, delay, bits } = algebra.unknownOf(key);
      if (delay === 0 || bits > 0 || !addendsOf(algebra.flow.nodes[node], 0)) continue;
      const [own, ...others] = algebra.facts[node].map((fact) => fact?.weights);
      if (!own || others.some((other) => !other || accumulate(new Map(other), own, -1n).size > 0)) continue;
      sum.delete(key);
      accumulate(sum, own, weight, algebra.keyOf(0, delay));
    }
    return sum;
  }

  /** Rounding down keeps a sign; dropping the top bits does not. */
  private of({ node, delay, to }: Edge, configuration: number): Witnesses {
    const { algebra } = this;
    if (to !== undefined) return [];
    const all = this.witnesses[node];
    if (delay === 0) return all[configuration];
    // An earlier sample may have had any configuration.
    const steady = all[0].filter((weights) => all.every((others, at) => at === 0 || agree([weights], others)));
    const earlier = steady.map((weights) => accumulate(new Map(), weights, 1n, algebra.keyOf(0, delay)));
    return [new Map([[algebra.keyOf(node, delay), 1n]]), ...earlier];
  }

  private derive(index: number, fact: Fact, configuration: number): Witnesses {
    const { algebra } = this;
    const addends = addendsOf(algebra.flow.nodes[index], configuration) ?? [];
    const isSigned = ([edge]: [Edge, bigint]): boolean => algebra.valuesOf(edge, configuration)[0] < 0n;
    const words = addends.filter(isSigned);
    if (words.length === 0) return [fact.weights];
    const inherited = words.map(([edge]) => this.of(edge, configuration));
    const isMultiple = inherited.find((witnesses) => agree([fact.weights], witnesses));
    const keepsSign = (): boolean => {
      if (addends.some(([, factor]) => factor <= 0n) || !inherited.every((witnesses) => agree(inherited[0], witnesses)))
        return false;
      // Words of one sign keep it under a carry or a low limb that is less than their lowest bits together.
      const lowest = words.map(([edge]) => power(algebra.read(edge, configuration).zeros + edge.shift));
      const others = addends
        .filter((addend) => !isSigned(addend))
        .map(([edge, factor]) => factor * algebra.valuesOf(edge, configuration)[1]);
      return others.reduce((a, b) => a + b, 0n) < lowest.reduce((a, b) => a + b);
    };
    return [fact.weights, ...(isMultiple ?? (keepsSign() ? inherited[0] : [])).slice(1 - MOST_WITNESSES)];
  }
}
