// A matrix of very few columns is nearly a list of constants for each, and one of very few rows is the transpose of that.
// There a graph heuristic finds much that no splitting into digits does.
import type { SignedEdge } from '../../../graph/builder.js';
import { oddPart } from '../../../numeric/bigint.js';
import { type Operand, operandOf } from '../../../numeric/step.js';
import type { Matrix } from '../../../problem/problem.js';
import { unique } from '../../../support/collections.js';
import { hcubSteps } from '../../published/heuristics/hcub.js';
import { type Network, plainEdge, tidied, transposed, transposedMatrix } from '../../published/matrix/network.js';
import { hasSmallWeights } from '../../published/matrix/spanning-tree.js';
import { STARTS } from './tuning.js';

function byColumns(rows: Matrix, deadline?: number): Network {
  const inputs = rows[0].length;
  const sums: SignedEdge[][] = rows.map(() => []);
  transposedMatrix(rows).forEach((column, input) => {
    const fundamentals = unique(column.map(oddPart)).filter((value) => value > 1n);
    const steps = hcubSteps(fundamentals, { deadline, workPerChoice: STARTS.workPerChoice });
    // The first step for a value counts.
    const nodeOf = new Map(steps.map(({ value }, at) => [value, inputs + sums.length + at] as const).reverse());
    const edgeOf = ({ value, shift, sign }: Operand): SignedEdge => ({
      node: value === 1n ? input : (nodeOf.get(value) as number),
      shift,
      sign,
    });
    for (const { operands } of steps) sums.push(operands.map(edgeOf));
    for (const [row, weight] of column.entries()) if (weight !== 0n) sums[row].push(edgeOf(operandOf(weight)));
  });
  return tidied({ inputs, sums, outputs: rows.map((_, row) => plainEdge(inputs + row)) });
}

/** Hcub on each column, or on each row; undefined unless there are very few of one or the other. */
export function networkFromLists(rows: Matrix, deadline?: number): Network | undefined {
  const [height, width] = [rows.length, rows[0].length];
  if (Math.min(height, width) > STARTS.mostLists || height * width > STARTS.mostConstants) return undefined;
  if (!hasSmallWeights(rows, STARTS.mostBits)) return undefined;
  return width <= height ? byColumns(rows, deadline) : transposed(byColumns(transposedMatrix(rows), deadline));
}
