// Which counters bring a heap down to one word on the fewest LUTs. A column of a carry chain takes one bit directly, and another
// from its LUT, which has five inputs to spare. So neighbouring LUTs can count some bits, and the chain adds that count
// (Preußer, "Generic and universal parallel matrix summation with a flexible compression goal for Xilinx FPGAs", 2017).
import { remember, sumOf } from '../../../support/collections.js';

/** The bits that it takes in each of its columns. */
export type Counter = readonly number[];

/** A single bit, a full adder, and two of those in a row. */
const COUNTERS: readonly Counter[] = [[1], [3, 0], [3, 2, 0]];

/** The chains that may pass one column side by side, in each level but the last. */
const LANES = 2;
/** A shorter chain wastes a carry cell, or becomes logic in front of the next. */
const LEAST_COLUMNS = 3;
const BEAM = 64;
/** In LUTs: about what it costs to take a bit off the heap, the column of a chain's carry input, and what breaks ties. */
const [BIT, CHAIN, CELL] = [0.7, 0.5, 0.02];

/** A column of a heap: the bits that join it before each level, and whether it has a constant one. */
export interface Demand {
  readonly arriving: readonly number[];
  readonly hasOne: boolean;
}

/** A chain as it leaves a column: what is left of its counter, and the columns that it still lacks. */
interface Lane {
  readonly rest: Counter;
  readonly lacks: number;
}

/** What the chains of one level do in one column. */
interface Step {
  /** The shortest chains go on with the first of these. */
  readonly begun: readonly Counter[];
  readonly after: Level;
  readonly luts: number;
  /** The bits that they can take, and those that they give: one each, and the carry of each chain that has ended. */
  readonly room: number;
  readonly given: number;
  /** The bits that they must find: synthesis builds a half-used pair of full adders on more LUTs. */
  readonly least: number;
  /** A chain starts, whose carry input takes a one. */
  readonly starts: boolean;
}

interface Level {
  readonly number: number;
  readonly lanes: readonly Lane[];
  /** In LUTs: those that its chains have still to build, and their carries, less the bits that they will take. */
  readonly debt: number;
  /** By the chains that may pass. */
  readonly steps: Step[][];
}

const LEVELS = new Map<string, Level>();
/** More than there are of those. */
const RADIX = 64;

function levelOf(given: readonly Lane[]): Level {
  const lanes = given.toSorted((a, b) => b.lacks - a.lacks || a.rest.length - b.rest.length);
  const debt = sumOf(lanes, ({ rest }) => rest.length + BIT * (1 - sumOf(rest, Number)));
  return remember(LEVELS, JSON.stringify(lanes), () => ({ number: LEVELS.size, lanes, debt, steps: [] }));
}

/** Each row of up to `most` counters. */
const choicesOf = (most: number): Counter[][] =>
  most === 0 ? [[]] : [[], ...COUNTERS.flatMap((first) => choicesOf(most - 1).map((others) => [first, ...others]))];

function stepsFrom({ lanes }: Level, width: number): Step[] {
  const [busy, free] = [lanes.filter(({ rest }) => rest.length > 0), lanes.filter(({ rest }) => rest.length === 0)];
  const seconds = sumOf(busy, ({ rest }) => rest[0]);
  const steps = choicesOf(width - busy.length)
    .filter(({ length }) => !free[length]?.lacks)
    .map((begun): Step => {
      const all = [...busy, ...begun.map((rest, at) => ({ rest, lacks: free[at]?.lacks ?? LEAST_COLUMNS }))];
      const started = Math.max(0, all.length - lanes.length);
      return {
        begun,
        after: levelOf(all.map(({ rest, lacks }) => ({ rest: rest.slice(1), lacks: Math.max(0, lacks - 1) }))),
        luts: all.length + CHAIN * started + CELL * sumOf(begun, ({ length }) => length - 1),
        room: sumOf(all, ({ rest }) => 1 + rest[0]),
        given: Math.max(all.length, lanes.length),
        least: seconds > 0 ? seconds + all.length : 0,
        starts: started > 0,
      };
    });
  return [...new Map(steps.map((step) => [step.after, step])).values()];
}

interface State {
  readonly levels: readonly Level[];
  /** Their numbers, as the digits of one. */
  readonly code: number;
  /** What is left in this column. */
  readonly bits: number;
  readonly hasOne: boolean;
  readonly luts: number;
  readonly debt: number;
  readonly before?: State;
  readonly step?: Step;
}

const scoreOf = ({ luts, debt, bits, hasOne }: State): number => luts + debt + BIT * (bits + Number(hasOne) / 2);

/** The best states after the chains of one level have passed a column. */
function advanced(states: readonly State[], level: number, { arriving, hasOne }: Demand): State[] {
  const [best, isLast] = [new Map<number, State>(), level === arriving.length - 1];
  const [width, place, above] = [isLast ? 1 : LANES, RADIX ** level, RADIX ** arriving.length];
  for (const before of states) {
    const [from, waiting] = [before.levels[level], before.bits + arriving[level]];
    from.steps[width] ??= stepsFrom(from, width);
    for (const step of from.steps[width]) {
      const keepsOne = (level === 0 ? hasOne : before.hasOne) && !step.starts && step.room <= waiting;
      const left = Math.max(0, waiting - step.room) + step.given;
      if (waiting < step.least || (isLast && left + Number(keepsOne) > 1)) continue;
      const code = before.code + place * (step.after.number - from.number);
      const key = isLast ? code : code + above * (2 * left + Number(keepsOne));
      const luts = before.luts + step.luts;
      if (luts >= (best.get(key)?.luts ?? Infinity)) continue;
      const levels = before.levels.with(level, step.after);
      const debt = before.debt + step.after.debt - from.debt;
      best.set(key, { levels, code, bits: isLast ? 0 : left, hasOne: keepsOne && !isLast, luts, debt, before, step });
    }
  }
  const all = [...best.values()];
  return all.length > BEAM ? all.sort((a, b) => scoreOf(a) - scoreOf(b)).slice(0, BEAM) : all;
}

/** By column and level: the counters that begin there, by a beam search. Undefined if it finds none for so few levels. */
export function tiled(demands: readonly Demand[]): (readonly Counter[])[][] | undefined {
  const levels = demands[0].arriving.map(() => levelOf([]));
  let states: State[] = [{ levels, code: 0, bits: 0, hasOne: false, luts: 0, debt: 0 }];
  for (const demand of demands) for (const level of levels.keys()) states = advanced(states, level, demand);
  const [best] = states
    .filter((state) => state.levels.every(({ lanes }) => lanes.every(({ lacks }) => lacks === 0)))
    .sort((a, b) => a.luts - b.luts);
  const begun: (readonly Counter[])[] = [];
  for (let state: State | undefined = best; state?.step; state = state.before) begun.unshift(state.step.begun);
  return best && demands.map(() => begun.splice(0, levels.length));
}
