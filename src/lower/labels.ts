// The names of signals, and the comments that say what they hold.

import type { Layout } from '../dataflow/columns.js';
import { type Dataflow, type Edge, edgesOf, type Node, signIn } from '../dataflow/dataflow.js';
import { describeSum } from '../graph/labels.js';
import type { SignalSpec } from '../netlist/builder.js';
import { abs, shifted } from '../numeric/bigint.js';
import { minOf, unique } from '../support/collections.js';

/** Longer multiples make names that nobody reads, and longer sums such comments. */
const MAX_NAMED_DIGITS = 12;
const MAX_NAME_LENGTH = 30;
const MAX_LISTED = 4;

const KIND_NAMES: Partial<Record<Node['op'], string>> = { multiply: 'product', sum: 'part', mux: 'choice' };

/** The multiple of input `x` that the word of a node is, in all configurations. */
function multipleOfX({ flow, sizes }: Layout, index: number): bigint | undefined {
  const { multiple, zeros } = sizes.nodes[index];
  const [factor] = multiple.factors;
  const isFixed = multiple.isExact && multiple.factors.every((other) => other === factor);
  if (!isFixed || !factor || flow.nodes[multiple.root].label.name !== 'x') return undefined;
  return String(factor).length <= MAX_NAMED_DIGITS ? shifted(factor, -zeros) : undefined;
}

/** `7*x`, or `3*x | 5*x` for two configurations. */
function describeWord({ flow, sizes }: Layout, index: number): string | undefined {
  const forms = flow.configurations <= 2 * MAX_LISTED ? sizes.linearForms(index, MAX_LISTED) : undefined;
  const nameOf = (node: number, delay: number): string =>
    `${flow.nodes[node].label.name}${delay > 0 ? `[n-${delay}]` : ''}`;
  return forms
    ?.map((form) =>
      form ? describeSum(form.map(({ node, delay, weight }) => [weight, nameOf(node, delay)])) : 'unused',
    )
    .join(' | ');
}

const spelled = (weight: bigint): string => String(weight).replace('-', 'm');

/** `x0_plus_4x1`, `x_d1_minus_x_d3` or `sample_times5`; undefined where that would be long. */
function nameByTerms({ flow, sizes }: Layout, index: number): string | undefined {
  const forms = flow.configurations <= 2 ? sizes.linearForms(index, 2) : undefined;
  const nameOf = ({ node, delay }: { node: number; delay: number }): string =>
    `${flow.nodes[node].label.name}${delay > 0 ? `_d${delay}` : ''}`;
  const [terms, other = terms] = forms ?? [];
  if (!terms?.length || !other || `${terms.map(nameOf)}` !== `${other.map(nameOf)}`) return undefined;
  const weights = unique([terms[0].weight, other[0].weight]);
  if (terms.length === 1) return `${nameOf(terms[0])}_times_${weights.map(spelled).join('_or_')}`;
  if (weights.length > 1 || terms[1].weight !== other[1].weight) return undefined;
  const [first, second] = terms.toSorted((a, b) => Number(b.weight > 0n) - Number(a.weight > 0n));
  const lead = first.weight === 1n ? nameOf(first) : `${nameOf(first)}_times_${spelled(first.weight)}`;
  const size = abs(second.weight);
  return `${lead}_${second.weight < 0n ? 'minus' : 'plus'}_${size === 1n ? '' : size}${nameOf(second)}`;
}

/** For each node: the one named word or output that it goes into, or `shared`. */
export function goalsOf({ nodes, outputs }: Dataflow, outputNames: readonly string[]): string[] {
  const goals: string[] = [];
  const feed = ({ node }: Edge, goal: string): void => {
    goals[node] = (goals[node] ?? goal) === goal ? goal : 'shared';
  };
  for (const [at, edge] of outputs.entries()) if (edge) feed(edge, outputNames[at] ?? 'y');
  for (let index = nodes.length - 1; index >= 0; index--) {
    const { signal, label } = nodes[index];
    const goal = (signal !== undefined && label.name) || goals[index];
    if (goal) for (const edge of edgesOf(nodes[index])) feed(edge, goal);
  }
  return goals;
}

/** `x23` holds 23 x, and `xm5` holds -5 x. Other nodes go by the name that their core gave, by their terms, or by their `goal`. */
export function specOf(layout: Layout, index: number, goal = 'shared'): SignalSpec {
  const { op, label, signal } = layout.flow.nodes[index];
  const { signed } = layout.sizes.nodes[index];
  const multiple = label.name === undefined ? multipleOfX(layout, index) : undefined;
  if (multiple !== undefined) return { name: `x${spelled(multiple)}`, signed };
  if (label.part === 'output stage' && label.name && signal === undefined && goal !== 'shared') {
    const name = `${goal.replace(/_word$/, '')}_${label.name.replace(/\d+/, '')}`;
    return { name, signed, comment: describeWord(layout, index) };
  }
  const byTerms = label.name === undefined ? nameByTerms(layout, index) : undefined;
  if (byTerms && byTerms.length <= MAX_NAME_LENGTH) return { name: byTerms, signed };
  return {
    name: label.name ?? `${goal}_${KIND_NAMES[op] ?? op}${index}`.replace('_part_part', '_part'),
    signed,
    comment: describeWord(layout, index),
  };
}

/** What the core says of a node, or `23 = 16*1 + 7` for a sum of multiples, and where low bits are dropped. */
export function explain(layout: Layout, index: number): string | undefined {
  const { flow, sizes } = layout;
  const node = flow.nodes[index];
  const { zeros } = sizes.nodes[index];
  const truncates = edgesOf(node).some(
    ({ node: source, from = 0, to }) => to === undefined && from > sizes.nodes[source].zeros,
  );
  if (node.counters) return `${edgesOf(node).length} words in a counter tree`;
  const note = node.op === 'sum' || node.op === 'mux' ? truncates && `from bit ${zeros} up` : false;
  if (node.label.comment || note) return [node.label.comment, note].filter(Boolean).join('; ');
  const total = multipleOfX(layout, index);
  if (node.op !== 'sum' || node.dsp || total === undefined || flow.configurations > 1) return undefined;
  const terms = node.terms.map((term) => ({
    sign: signIn(term, 0),
    part: multipleOfX(layout, term.node),
    shift: term.shift + sizes.nodes[term.node].zeros,
  }));
  if (terms.some(({ part }) => part === undefined)) return undefined;
  const lowest = Math.min(
    zeros,
    minOf(terms, ({ shift }) => shift),
  );
  const text = describeSum(
    terms
      .sort((a, b) => b.sign - a.sign)
      .map(({ sign, part = 0n, shift }) => [
        shifted(BigInt(sign), shift - lowest),
        part < 0n ? `(${part})` : `${part}`,
      ]),
  ).replace(/\*1\b/g, '');
  return `${total} = ${zeros > lowest ? `(${text}) / ${2n ** BigInt(zeros - lowest)}` : text}`;
}
