// The multiplier block of a complex matrix: searched as a whole, or put together from real blocks.

import { GraphBuilder, type SignedEdge } from '../graph/builder.js';
import { type Edge, type Graph, renameEdges, withoutRegisters, withSources } from '../graph/graph.js';
import type { Block } from '../optimizers/solve.js';
import type { Problem } from '../problem/problem.js';
import { everyOther, isAllZero, partsOf } from '../spec/complex.js';
import { groupBy, range, unique } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import {
  constantsOf,
  FOUR_PRODUCTS,
  type RealProduct,
  type Recipe,
  THREE_PRODUCTS,
  wordFormat,
} from './complex-recipes.js';
import type { BuildRequest } from './request.js';

export type Solve = (problem: Problem, search: Settings) => Promise<Block>;

/** Copies `graph` into `builder`, onto the nodes `inputs`, and gives its outputs. */
function copyInto(builder: GraphBuilder, graph: Graph, inputs: readonly number[]): (Edge | null)[] {
  const moved: number[] = [];
  let taken = 0;
  for (const node of graph.nodes)
    moved.push(node.op === 'input' ? inputs[taken++] : builder.append(withSources(node, (source) => moved[source])));
  return renameEdges(graph.outputs, (source) => moved[source]);
}

const originOf = (blocks: readonly Block[]): Pick<Block, 'algorithm' | 'notes' | 'timeLimitReached'> => ({
  algorithm: unique(blocks.map(({ algorithm }) => algorithm)).join(', '),
  notes: unique(blocks.flatMap(({ notes }) => notes)),
  timeLimitReached: blocks.some(({ timeLimitReached }) => timeLimitReached),
});

/** The products of one word are one real block, and words with the same constants get copies of it. */
async function byRecipe(recipe: Recipe, request: BuildRequest, problem: Problem, search: Settings): Promise<Block> {
  const parts = partsOf(problem);
  const [rows, columns] = [parts.re[0].length, parts.re[0][0].length];
  const isReal = isAllZero(parts.im);
  const builder = new GraphBuilder(problem.inputs.length, problem.matrices.length);
  const wordOf = ({ of }: RealProduct, column: number): number =>
    of === 'sum'
      ? builder.add([0, 1].map((part) => ({ node: 2 * column + part, shift: 0, sign: 1 })))
      : 2 * column + Number(of === 'im');
  const terms = problem.matrices[0].map((): SignedEdge[] => []);
  const blocks = new Map<string, Block>();
  for (const group of groupBy(recipe, ({ of }) => of).values()) {
    const products = group.toSorted((one, other) => one.b - other.b);
    const constants = products.map((product) => constantsOf(product, parts));
    const matrices = parts.re.map((_, configuration) => constants.flatMap((part) => part[configuration]));
    const inputs = everyOther(problem.inputs, 0).map((input) => wordFormat(products[0], input));
    const key = `${matrices} ${inputs.map(({ width }) => width)}`;
    const block =
      blocks.get(key) ?? (await request.solve({ matrices, inputs }, isReal ? search : { ...search, signs: 'free' }));
    blocks.set(key, block);
    // The registers are placed again where adders come before or after.
    const graph = isReal ? block.graph : withoutRegisters(block.graph);
    const words = range(columns).map((column) => wordOf(products[0], column));
    for (const [output, edge] of copyInto(builder, graph, words).entries())
      for (const [part, adds] of products[Math.floor(output / rows)].adds.entries())
        if (edge && adds)
          terms[2 * (output % rows) + part].push({ ...edge, sign: adds < 0 === block.negated[output] ? 1 : -1 });
  }
  const outputs = terms.map((sum) => builder.sum(sum)).map((edge) => edge && { node: edge.node, shift: edge.shift });
  const whole = await request.solve(problem, { ...search, maxDepth: undefined, passes: [] }, builder.finish(outputs));
  return { ...whole, ...originOf([...blocks.values()]) };
}

/** The ways to build `problem`, which is the real form of a complex one. */
export function solversFor(problem: Problem, request: BuildRequest): Solve[] {
  const solverOf =
    (recipe: Recipe): Solve =>
    (wanted, search) =>
      byRecipe(recipe, request, wanted, search);
  if (isAllZero(partsOf(problem).im)) return [solverOf(FOUR_PRODUCTS)];
  // The adders around the real blocks would pass a limit on the depth.
  return [
    request.solve,
    ...(request.settings.maxDepth === undefined ? [FOUR_PRODUCTS, THREE_PRODUCTS].map(solverOf) : []),
  ];
}
