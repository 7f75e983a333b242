// The longest path through a counted circuit, with a register taken to stand on every port.
import { GATE_DELAY, XOR_DELAY } from '../dataflow/compressor.js';
import type { Target } from '../targets/index.js';
import { WIDE_NET } from '../targets/timing.js';
import type { Circuit } from './circuit.js';
import { type ControlPins, controlPins } from './control-pins.js';
import { ALONE, type Bit, isConstant, Kind, type Nodes, nodeOf, PICOSECONDS, RAM_OUTPUT } from './nodes.js';
import type { Tally } from './tally.js';

export interface LongestPath {
  /** In nanoseconds, from clock to clock. */
  readonly period: number;
  /** The flip-flop or input at which each path starts that takes longer than `limit`. */
  startsOver(limit: number): number[];
}

/** The multiplexer that joins two LUTs, against a LUT with its wire. */
const WIDENING = 0.44;

/** How many pins each node drives. The sum and the carry of a column share theirs, and so do controls behind a gate. */
function pinCounts(nodes: Nodes, tally: Tally, controls: readonly ControlPins[]): Int32Array {
  const pins = Int32Array.from(tally.readers);
  for (let node = 1; node < nodes.count; node++)
    if (nodes.kind(node) === Kind.sum && tally.readersOf(node) > 0 && tally.readersOf(node + 1) > 0)
      for (const pin of [nodes.a(node), nodes.b(node), nodes.c(node)]) pins[nodeOf(tally.standIn(pin))]--;
  for (const { bit, flipFlops, gates } of controls) if (gates > 0) pins[nodeOf(tally.standIn(bit))] -= flipFlops - 1;
  return pins;
}

/** When each node stands ready at its readers, and where its latest path starts. */
class BitArrivals {
  readonly times: Float64Array;
  readonly origins: Int32Array;
  /** The part of each time that the node's readers cause. */
  readonly loads: Float64Array;
  private readonly nodes: Nodes;
  private readonly target: Target;
  private readonly hasInputCell: Uint8Array;
  /** The exclusive ors of two nodes that are built, by that pair. */
  private readonly parities = new Map<number, number>();

  constructor(
    { nodes, target }: Circuit,
    private readonly tally: Tally,
    controls: readonly ControlPins[],
    isPlain?: ReadonlySet<number>,
  ) {
    [this.nodes, this.target] = [nodes, target];
    this.times = new Float64Array(nodes.count).fill(-Infinity);
    this.origins = new Int32Array(nodes.count);
    this.loads = new Float64Array(nodes.count);
    this.hasInputCell = new Uint8Array(nodes.count);
    const { timing } = target;
    const pins = pinCounts(nodes, tally, controls);
    const isStart = (node: number): boolean => nodes.kind(node) === Kind.source || nodes.kind(node) === Kind.flipFlop;
    for (let node = 1; node < nodes.count; node++) {
      if (!isStart(node)) continue;
      const isRam = nodes.kind(node) === Kind.source && nodes.tag(node) === RAM_OUTPUT;
      const isShifted = tally.shiftRegisterEnds.has(node) && !isPlain?.has(node);
      this.loads[node] = timing.fanOut(pins[node]);
      this.times[node] = (isRam ? timing.ram : isShifted ? timing.shiftRegister : timing.clockToOut) + this.loads[node];
      this.origins[node] = node;
    }
    for (let node = 1; node < nodes.count; node++) {
      if (tally.readersOf(node) === 0 || isStart(node)) continue;
      if (this.pass(node)) this.loads[node] = timing.fanOut(pins[node]);
      this.times[node] += this.loads[node];
    }
  }

  inverter(bit: Bit): number {
    return this.tally.needsInverter(bit) ? this.target.timing.logic : 0;
  }

  /** Times `node` from its inputs. False if a dedicated wire leads on from it. */
  private pass(node: number): boolean {
    const { nodes } = this;
    const [kind, tag] = [nodes.kind(node), nodes.tag(node)];
    if (kind === Kind.dsp) {
      for (const pin of [nodes.a(node), nodes.b(node)]) this.offer(node, pin, tag / PICOSECONDS);
      return tag > 0;
    }
    if (kind !== Kind.sum && kind !== Kind.carry) this.passGate(node);
    else if (tag === ALONE) this.passFullAdder(node);
    else this.passColumn(node);
    return kind !== Kind.carry || tag === ALONE;
  }

  /** Offers `node` the path through `wanted`, which then takes `delay` more. */
  private offer(node: number, wanted: Bit, delay: number): void {
    const source = nodeOf(this.tally.standIn(wanted));
    if (this.times[source] + delay <= this.times[node]) return;
    this.times[node] = this.times[source] + delay;
    this.origins[node] = this.origins[source];
  }

  private passGate(node: number): void {
    const { nodes, target } = this;
    const isSimple = isConstant(nodes.b(node)) || isConstant(nodes.c(node));
    const factor = !target.isStandardCells ? 1 : nodes.kind(node) === Kind.xor ? XOR_DELAY : isSimple ? GATE_DELAY : 1;
    const delay = target.timing.logic * (factor + WIDENING * this.tally.widening(node));
    const leaves = this.tally.leavesOf(node);
    for (const leaf of leaves) this.offer(node, 2 * leaf, delay);
    if (target.hasDirectOperand && nodes.kind(node) === Kind.xor) this.shareParity(node, leaves, delay);
  }

  /** Where the parity of two bits is built, synthesis makes that of three from it, as in the low columns of `4x +- x`. */
  private shareParity(node: number, leaves: readonly number[], delay: number): void {
    const keyOf = (a: number, b: number): number => Math.min(a, b) * this.nodes.count + Math.max(a, b);
    if (leaves.length === 2) this.parities.set(keyOf(leaves[0], leaves[1]), node);
    const isParity = (pin: Bit): boolean => leaves.includes(nodeOf(pin)) || this.nodes.kind(nodeOf(pin)) === Kind.xor;
    if (leaves.length !== 3 || !isParity(this.nodes.a(node)) || !isParity(this.nodes.b(node))) return;
    for (const [at, leaf] of leaves.entries()) {
      const shared = this.parities.get(keyOf(leaf, leaves[(at + 1) % 3]));
      if (shared !== undefined) this.offer(node, 2 * shared, delay);
    }
  }

  private passFullAdder(node: number): void {
    const { nodes } = this;
    const { logic } = this.target.timing;
    const [a, b, c] = [nodes.a(node), nodes.b(node), nodes.c(node)];
    const last = nodes.kind(node) === Kind.sum ? XOR_DELAY * logic : logic;
    const first = [a, b, c].some(isConstant) ? 0 : XOR_DELAY * logic;
    for (const pin of [a, b]) this.offer(node, pin, first + last);
    this.offer(node, c, last);
  }

  private passColumn(node: number): void {
    const { nodes, hasInputCell } = this;
    const { timing, hasBareCarryCells } = this.target;
    const [a, b, c, position] = [nodes.a(node), nodes.b(node), nodes.c(node), nodes.tag(node)];
    hasInputCell[node] =
      position === 0 ? Number(timing.carryInput !== undefined && !isConstant(c)) : hasInputCell[nodeOf(c)];
    const through =
      nodes.kind(node) === Kind.sum ? timing.outOfChain(position) : timing.carry(position + hasInputCell[node]);
    const carryInput = timing.intoChain + (timing.carryInput ?? 0) + (hasBareCarryCells ? this.inverter(c) : 0);
    this.offer(node, a, this.entering(a, false) + through);
    this.offer(node, b, this.entering(b, true) + through);
    this.offer(node, c, (position === 0 ? carryInput : 0) + through);
  }

  private entering(bit: Bit, isSelect: boolean): number {
    const { timing, hasDirectOperand, hasArithmeticLuts } = this.target;
    if (!hasDirectOperand) return timing.intoChain + (hasArithmeticLuts ? 0 : this.inverter(bit));
    // The LUT on a column's S input is part of the way into the chain, and DI passes no LUT.
    if (!isSelect) return timing.logic + timing.outOfChain(0);
    return timing.intoChain - (this.tally.isPlainLut(nodeOf(bit)) ? timing.logic : 0);
  }
}

/** `isPlain` names flip-flops that are to be timed as such, though they end a shift-register cell. */
export function longestPath(circuit: Circuit, tally: Tally, isPlain?: ReadonlySet<number>): LongestPath {
  const { nodes, target } = circuit;
  const { timing } = target;
  const controls = controlPins(circuit, tally);
  const arrivals = new BitArrivals(circuit, tally, controls, isPlain);
  const longWire = timing.longWire?.(tally.sites) ?? 0;
  const ending = timing.setup + longWire;
  const [times, origins]: number[][] = [[], []];
  const end = (bit: Bit, delay: number): void => {
    const node = nodeOf(tally.standIn(bit));
    times.push(arrivals.times[node] + delay + ending);
    origins.push(arrivals.origins[node]);
  };
  const intoFlipFlop = (bit: Bit): void =>
    end(bit, arrivals.inverter(bit) + (timing.flipFlopApart && !tally.hasOwnFlipFlop(bit) ? timing.flipFlopApart : 0));

  for (const bit of circuit.outputs) intoFlipFlop(bit);
  for (const bit of circuit.blockRamInputs) end(bit, arrivals.inverter(bit) + timing.intoRam);
  for (const bit of circuit.lutRamInputs) end(bit, arrivals.inverter(bit) + timing.logic);
  for (let node = 1; node < nodes.count; node++)
    if (nodes.kind(node) === Kind.flipFlop && tally.readersOf(node) > 0) intoFlipFlop(nodes.a(node));
  const wideEnables = controls.filter(({ isEnable, flipFlops }) => isEnable && flipFlops > WIDE_NET).length;
  for (const { bit, flipFlops, gates } of controls) {
    const before = gates * timing.logic;
    // The figure for such a net has its readers and its long wire in it.
    const counted = longWire + (before > 0 ? 0 : arrivals.loads[nodeOf(tally.standIn(bit))]);
    end(bit, before + timing.control(flipFlops, wideEnables) - counted);
  }
  const least = Math.max(timing.clockToOut + timing.logic + ending, 1000 / circuit.mostMhz);
  return {
    period: times.reduce((most, time) => Math.max(most, time), least),
    startsOver: (limit) => origins.filter((_, at) => times[at] > limit),
  };
}
