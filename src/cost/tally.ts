// Maps a circuit to its target's cells, and counts them.
import { maxOf, remember, sumOf } from '../support/collections.js';
import type { AsicCell, AsicWeights } from '../support/settings.js';
import { ASIC_CELLS } from '../targets/asic-weights.js';
import type { Target } from '../targets/index.js';
import type { Circuit } from './circuit.js';
import { equalSums } from './equal-sums.js';
import { type Bit, IN_DSP, isConstant, KEPT, Kind, LOW, type Nodes, nodeOf } from './nodes.js';
import { singleLevelCuts } from './wide-luts.js';

/** How a node is needed. `EITHER` is for a reader that can invert for nothing. */
const [PLAIN, INVERTED, EITHER] = [1, 2, 4];
const BOTH = PLAIN | INVERTED;

/** Shorter rows of flip-flops do not become a shift-register cell. */
const LEAST_SHIFT_REGISTER = 3;

export class Tally {
  luts = 0;
  /** LUT sites, or on iCE40 logic cells. */
  sites = 0;
  /** Those in shift-register cells not counted. */
  flipFlops = 0;
  carryCells = 0;
  /** Only on `asic`. */
  readonly cells = Object.fromEntries(ASIC_CELLS.map((cell) => [cell, 0])) as Record<AsicCell, number>;
  /** The last flip-flop of each row that becomes a shift-register cell. */
  readonly shiftRegisterEnds = new Set<number>();

  /** By node; 0 for one that is not built. */
  readonly readers: Uint32Array;

  private readonly nodes: Nodes;
  private readonly target: Target;
  /** 0 for a node that is not built. */
  private readonly needed: Uint8Array;
  private readonly cuts: Map<number, number[]>;
  private readonly equalBits?: ReadonlyMap<number, Bit>;
  private readonly counterGates: ReadonlySet<number>;
  private readonly waiting: number[] = [];

  constructor(circuit: Circuit) {
    this.nodes = circuit.nodes;
    this.target = circuit.target;
    this.counterGates = circuit.counterGates;
    this.needed = new Uint8Array(this.nodes.count);
    this.readers = new Uint32Array(this.nodes.count);
    const { wideLutInputs } = this.target;
    this.cuts = (wideLutInputs && singleLevelCuts(this.nodes, wideLutInputs)) || new Map();
    if (this.target.hasBareCarryCells) this.equalBits = equalSums(this.nodes);
    for (const ends of [circuit.outputs, circuit.blockRamInputs, circuit.lutRamInputs])
      for (const bit of ends) this.need(bit, false);
    while (this.waiting.length > 0) this.visit(this.waiting.pop() as number);
    for (let node = 1; node < this.nodes.count; node++) if (this.needed[node]) this.count(node);
    this.cells.flipFlop = this.flipFlops;
    if (this.target.shiftRegisterBits > 0 && this.flipFlops > 0) this.packShiftRegisters();
    this.sites = this.luts;
    if (this.target.hasDirectOperand) this.sites += this.columnsWithoutLut();
    if (this.target.flipFlopSharesCell) this.sites += this.cellsWithoutLut();
  }

  area(weights: AsicWeights): number {
    return sumOf(ASIC_CELLS, (cell) => weights[cell] * this.cells[cell]);
  }

  /** The bit that is built in place of `bit`. */
  standIn(bit: Bit): Bit {
    return (this.equalBits?.get(nodeOf(bit)) ?? bit & ~1) ^ (bit & 1);
  }

  /** 0 for a node that is not built. */
  readersOf(node: number): number {
    return this.readers[node];
  }

  /** Whether a reader that cannot invert gets `wanted` from an inverter. */
  needsInverter(wanted: Bit): boolean {
    const bit = this.standIn(wanted);
    const node = nodeOf(bit);
    return (bit & 1) === 1 && this.hasInverter(node);
  }

  private hasInverter(node: number): boolean {
    const polarities = this.needed[node] & BOTH;
    return this.absorbsInverter(node) ? polarities === BOTH : (polarities & INVERTED) !== 0;
  }

  /** Whether `wanted` is the carry into a column that has no operands. On iCE40 it leaves through a cell without a flip-flop. */
  private isBareCarry(wanted: Bit): boolean {
    const { nodes } = this;
    const bit = this.standIn(wanted);
    const [a, b] = [nodes.a(nodeOf(bit)), nodes.b(nodeOf(bit))];
    return nodes.kind(nodeOf(bit)) === Kind.sum && isConstant(a) && isConstant(b) && ((a ^ b ^ bit) & 1) === 0;
  }

  /** Whether the cell that makes `data` has a flip-flop for it. */
  hasOwnFlipFlop(data: Bit): boolean {
    const node = nodeOf(this.standIn(data));
    if (this.nodes.kind(node) === Kind.dsp) return true;
    if (!this.target.flipFlopSharesCell)
      return this.nodes.isGate(node) || this.nodes.kind(node) === Kind.sum || this.needsInverter(data);
    return (
      this.readers[node] === 1 && !this.isBareCarry(data) && (this.absorbsInverter(node) || this.needsInverter(data))
    );
  }

  private absorbsInverter(node: number): boolean {
    return this.nodes.isGate(node) || (this.nodes.kind(node) === Kind.sum && this.target.hasBareCarryCells);
  }

  private need(wanted: Bit, takesEither: boolean): void {
    const bit = this.standIn(wanted);
    const node = nodeOf(bit);
    if (node === 0) return;
    if (this.readers[node]++ === 0) this.waiting.push(node);
    this.needed[node] |= takesEither ? EITHER : bit & 1 ? INVERTED : PLAIN;
  }

  private visit(node: number): void {
    const { nodes, target } = this;
    const kind = nodes.kind(node);
    if (kind === Kind.lut || this.readsGates(node)) {
      for (const leaf of this.leavesOf(node)) this.need(2 * leaf, true);
      if (kind !== Kind.lut) return;
    }
    const takesEither =
      nodes.isGate(node) ||
      (target.hasArithmeticLuts && kind !== Kind.flipFlop) ||
      (target.hasBareCarryCells && kind === Kind.sum);
    this.need(nodes.a(node), takesEither);
    this.need(nodes.b(node), takesEither);
    this.need(nodes.c(node), takesEither);
  }

  private readsGates(node: number): boolean {
    return this.target.lutInputs > 0 && this.nodes.readsGates(node);
  }

  /** The levels of multiplexers that join plain LUTs to the one that gives `node`. */
  widening(node: number): number {
    return Math.max(0, (this.cuts.get(node)?.length ?? 0) - this.target.lutInputs);
  }

  /** Whether `node` is a LUT that can stand beside a carry column. */
  isPlainLut(node: number): boolean {
    return this.nodes.isGate(node) ? this.widening(node) === 0 : this.nodes.kind(node) === Kind.lut;
  }

  /** The nodes on the inputs of the LUT that gives `node`. It takes in the gates before it while they fit. */
  leavesOf(node: number): number[] {
    const { nodes } = this;
    const pins =
      nodes.kind(node) === Kind.lut ? nodes.lutPins[nodes.tag(node)] : [nodes.a(node), nodes.b(node), nodes.c(node)];
    const inputs = pins.filter((pin) => !isConstant(pin)).map(nodeOf);
    if (!this.readsGates(node)) return inputs;
    return remember(this.cuts, node, () => {
      const counted = inputs.some((input) => this.counterGates.has(input)) ? this.countedBy(inputs) : undefined;
      if (counted && counted.length <= this.target.lutInputs) return counted;
      const parts = inputs.map((input) => (nodes.isGate(input) ? this.leavesOf(input) : [input]));
      for (;;) {
        const leaves: number[] = [];
        for (const part of parts) for (const leaf of part) if (!leaves.includes(leaf)) leaves.push(leaf);
        if (leaves.length <= this.target.lutInputs) return leaves;
        const most = maxOf(parts, (part) => part.length);
        const widest = parts.findLastIndex((part) => part.length === most);
        parts[widest] = [inputs[widest]];
      }
    });
  }

  /** The bits before the counters among `inputs`. Other LUTs read those too, so a mapper leaves their gates alone. */
  private countedBy(inputs: readonly number[]): number[] {
    const { nodes, counterGates } = this;
    const reached = new Set(inputs);
    for (const node of reached)
      if (counterGates.has(node))
        for (const pin of [nodes.a(node), nodes.b(node), nodes.c(node)]) reached.add(nodeOf(pin));
    return [...reached].filter((node) => node > 0 && !counterGates.has(node));
  }

  private count(node: number): void {
    const { nodes, cells, target } = this;
    const kind = nodes.kind(node);
    const isAsic = target.isStandardCells;
    if (this.hasInverter(node)) {
      if (isAsic) cells.inverter++;
      else this.luts++;
    }
    if (kind === Kind.source || kind === Kind.dsp) return;
    if (kind === Kind.flipFlop) this.countFlipFlop(node);
    else if (kind === Kind.sum || kind === Kind.carry) this.countColumn(node);
    else if (!isAsic) this.luts += kind === Kind.lut ? Number(nodes.a(node) === LOW) : 1 << this.widening(node);
    else if (kind === Kind.xor) cells.xor++;
    else cells[isConstant(nodes.b(node)) || isConstant(nodes.c(node)) ? 'gate' : 'multiplexer']++;
  }

  private clears(flipFlop: number): boolean {
    return this.nodes.tag(flipFlop) === 1 || this.nodes.c(flipFlop) !== LOW;
  }

  private countFlipFlop(node: number): void {
    if (this.nodes.tag(node) === IN_DSP) return;
    this.flipFlops++;
    if (!this.target.isStandardCells) return;
    this.cells.multiplexer += Number(!isConstant(this.nodes.b(node)));
    this.cells.gate += Number(this.clears(node));
  }

  private countColumn(node: number): void {
    const { nodes } = this;
    const { hasBareCarryCells, hasArithmeticLuts, isStandardCells, columnsPerCell, cellsForCarryInput } = this.target;
    const isSum = nodes.kind(node) === Kind.sum;
    if (hasBareCarryCells) {
      if (isSum) this.luts++;
      else this.carryCells++;
      return;
    }
    if (!isSum && this.needed[node - 1]) return;
    if (isStandardCells) {
      const pins = [nodes.a(node), nodes.b(node), nodes.c(node)];
      // Equal or opposite operands only pass the carry on.
      if (nodeOf(pins[0]) === nodeOf(pins[1])) return;
      this.cells[pins.some(isConstant) ? 'halfAdder' : 'fullAdder']++;
      // Synthesis spends about a gate a column on the speed of a `+`.
      this.cells.gate += Number(nodes.tag(node) > 0);
      return;
    }
    const position = nodes.tag(node);
    if (position % columnsPerCell !== 0) return;
    const cells = 1 + (position === 0 && nodes.c(node) !== LOW ? cellsForCarryInput : 0);
    this.carryCells += cells;
    if (hasArithmeticLuts) this.luts += cells * columnsPerCell;
  }

  /** A carry column's S input is wired to the LUT beside it. So it takes that site also for a plain wire, or a copy. */
  private columnsWithoutLut(): number {
    const { nodes, needed } = this;
    const isBeside = new Uint8Array(2 * nodes.count);
    let columns = 0;
    for (let node = 1; node < nodes.count; node++) {
      const select = nodes.b(node);
      if (nodes.kind(node) !== Kind.sum || !(needed[node] || needed[node + 1]) || isConstant(select)) continue;
      const isLut = this.isPlainLut(nodeOf(select)) || ((select & 1) === 1 && !nodes.isGate(nodeOf(select)));
      if (isLut && !isBeside[select]) isBeside[select] = 1;
      else columns++;
    }
    return columns;
  }

  /** A logic cell has a LUT, a carry and a flip-flop, but only one output, and a carry enters a chain through a cell. */
  private cellsWithoutLut(): number {
    const { nodes, needed } = this;
    let cells = 0;
    for (let node = 1; node < nodes.count; node++) {
      const kind = nodes.kind(node);
      if (!needed[node]) continue;
      if (kind === Kind.carry)
        cells += Number(!needed[node - 1]) + Number(nodes.tag(node) === 0 && !isConstant(nodes.c(node)));
      if (kind === Kind.flipFlop && nodes.tag(node) !== IN_DSP) cells += Number(!this.hasOwnFlipFlop(nodes.a(node)));
    }
    return cells;
  }

  /** Replaces each row of flip-flops that has no reset and no tap by LUTs. */
  private packShiftRegisters(): void {
    const { nodes } = this;
    /** Of the row that ends in each node. */
    const lengths = new Uint32Array(nodes.count);
    for (let node = 1; node < nodes.count; node++) {
      if (nodes.kind(node) !== Kind.flipFlop || !this.needed[node] || this.clears(node) || nodes.tag(node) === KEPT)
        continue;
      if (nodes.tag(node) === IN_DSP) continue;
      const before = nodeOf(nodes.a(node));
      const follows = this.readers[before] === 1 && this.needed[before] === PLAIN && nodes.b(before) === nodes.b(node);
      const length = follows ? lengths[before] : 0;
      if (follows) lengths[before] = 0;
      lengths[node] = length + 1;
    }
    for (let node = 1; node < nodes.count; node++) {
      const length = lengths[node];
      if (length < LEAST_SHIFT_REGISTER) continue;
      this.shiftRegisterEnds.add(node);
      this.flipFlops -= length;
      this.luts += Math.ceil(length / this.target.shiftRegisterBits);
    }
  }
}
