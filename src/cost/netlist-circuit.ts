// A netlist as the bit-level circuit that tally.ts counts.

import type { Addend, Expression, Signal } from '../netlist/expression.js';
import { fullAdderInputs } from '../netlist/full-adder.js';
import {
  dspCount,
  type Instance,
  type Memory,
  type Netlist,
  operandsOf,
  type Register,
  resetPortOf,
  type Selection,
  type Statement,
} from '../netlist/netlist.js';
import { CARRY4, LUT6_2 } from '../netlist/xilinx-cells.js';
import { flatMapped, range, remember } from '../support/collections.js';
import type { Target } from '../targets/index.js';
import { compareWords, productOf, sumOfWords, windowOf } from './arithmetic.js';
import { Circuit, carryOf, constantBits } from './circuit.js';
import { DspBlocks } from './dsp-blocks.js';
import { blockRamsOf, blocksOf, type Rom, romsOf } from './memories.js';
import { type Bit, type Bits, HIGH, invert, LOW, RAM_OUTPUT } from './nodes.js';

/** Whether a table of `inputs` address bits changes with bit `pin`. */
const dependsOn = (table: bigint, inputs: number, pin: number): boolean =>
  range(2 ** inputs).some((at) => ((table >> BigInt(at)) ^ (table >> BigInt(at ^ (1 << pin)))) & 1n);

export class NetlistCircuit {
  readonly circuit: Circuit;
  private readonly words = new Map<Signal, Bits>();
  /** The next column of the chain that each carry leads into. */
  private readonly positions = new Map<Bit, number>();
  private readonly lowerPins = new Map<bigint, number[]>();
  private readonly dsps?: DspBlocks;
  /** By the table, and by the register after it. */
  private readonly roms = new Map<Statement, Rom>();

  constructor(
    private readonly netlist: Netlist,
    target: Target,
  ) {
    this.circuit = new Circuit(target);
    if (target.dsp && dspCount(netlist) > 0) this.dsps = new DspBlocks(this.circuit, target.dsp, netlist);
    for (const rom of romsOf(netlist, target)) this.roms.set(rom.table, rom).set(rom.output ?? rom.table, rom);
    for (const port of netlist.ports)
      if (port.direction === 'in') this.words.set(port, this.circuit.sources(port.width));
    if (target.dsp && this.dsps) this.circuit.mostMhz = target.dsp.mostMhz;
    if (target.rams && blockRamsOf(netlist, target) > 0)
      this.circuit.mostMhz = Math.min(this.circuit.mostMhz, target.rams.block.mostMhz);
    const reset = netlist.ports.find(({ name }) => netlist.reset === 'sync' && name === resetPortOf(netlist));
    if (reset) [this.circuit.syncReset] = this.wordOf(reset);
    for (const statement of netlist.statements) this.build(statement);
    for (const port of netlist.ports) if (port.direction === 'out') this.circuit.keep(this.wordOf(port));
  }

  /** A signal that is read before it is driven is a register. */
  wordOf(signal: Signal): Bits {
    return remember(this.words, signal, () => this.circuit.feedback(signal.width));
  }

  private build(statement: Statement): void {
    const { circuit, words } = this;
    if (this.dsps && 'dsp' in statement && statement.dsp) {
      const { kind, target, dsp } = statement;
      const operands = operandsOf(statement)
        .flatMap((operand) => (operand.kind === 'sum' ? operand.addends.map(({ value }) => value) : operand))
        .map((operand) => this.bits(operand));
      words.set(
        target,
        kind === 'select' ? this.dsps.choice(operands, target.width) : this.dsps.part(dsp, operands, target),
      );
      return;
    }
    switch (statement.kind) {
      case 'assign':
        words.set(statement.target, this.bits(statement.value));
        break;
      case 'select':
        words.set(statement.target, this.selection(statement));
        break;
      case 'product': {
        const { target, left, right } = statement;
        words.set(target, productOf(circuit, this.bits(left), this.bits(right), target.width));
        break;
      }
      case 'register':
        if (this.roms.has(statement) && !words.has(statement.target))
          words.set(statement.target, this.bits(statement.value));
        else this.register(statement);
        break;
      case 'memory':
        words.set(statement.target, this.memory(statement));
        break;
      case 'instance':
        for (const [pin, bits] of Object.entries(this.instance(statement))) words.set(statement.outputs[pin], bits);
    }
  }

  private selection(statement: Selection): Bits {
    const { circuit } = this;
    const [selector, rom] = [this.bits(statement.selector), this.roms.get(statement)];
    if (!rom)
      return circuit.select(
        selector,
        statement.cases.map((value) => this.bits(value)),
      );
    // Without a register after it, the block has its own copy of the one before the address.
    if (rom.output)
      circuit.blockRamInputs.push(...selector, ...(rom.output.enable ? this.bits(rom.output.enable) : []));
    else circuit.keep(selector);
    return circuit.sources(statement.target.width, RAM_OUTPUT);
  }

  private memory(memory: Memory): Bits {
    const { circuit } = this;
    const isBlock = circuit.target.isStandardCells || blocksOf(memory, circuit.target) > 0;
    const inputs = isBlock ? circuit.blockRamInputs : circuit.lutRamInputs;
    for (const operand of operandsOf(memory)) inputs.push(...this.bits(operand));
    return circuit.sources(memory.target.width, isBlock ? RAM_OUTPUT : 0);
  }

  private register({ target, value, enable, clear, initial, ignoresReset, staysFlipFlop }: Register): void {
    const clocking = this.circuit.clocking(
      enable ? this.bits(enable)[0] : HIGH,
      clear ? this.bits(clear)[0] : LOW,
      this.netlist.reset !== undefined && !ignoresReset,
    );
    const data = this.bits(value);
    const readEarlier = this.words.get(target);
    if (readEarlier) this.circuit.connect(readEarlier, data, clocking);
    else if (staysFlipFlop) this.words.set(target, this.circuit.keptRegister(data, clocking));
    else this.words.set(target, this.circuit.register(data, clocking, initial));
    if (!staysFlipFlop) this.dsps?.offer(this.wordOf(target), clocking, initial);
  }

  private instance({ primitive, inputs, init = 0n }: Instance): Record<string, Bits> {
    const { circuit } = this;
    const pins = Object.fromEntries(Object.entries(inputs).map(([pin, value]) => [pin, this.bits(value)]));
    if (primitive === CARRY4) {
      let carry = circuit.or(pins.CI[0], pins.CYINIT[0]);
      const O = pins.S.map((propagate, at) => {
        const position = this.positions.get(carry) ?? 0;
        const sum = circuit.column(pins.DI[at], propagate, carry, position);
        carry = carryOf(sum);
        this.positions.set(carry, position + 1);
        return sum;
      });
      return { O, CO: O.map(carryOf) };
    }
    const address = Object.keys(pins).flatMap((pin) => (/^I\d$/.test(pin) ? pins[pin] : []));
    const O6 = circuit.lut(address);
    if (primitive === LUT6_2) {
      const used = remember(this.lowerPins, init, () => range(5).filter((pin) => dependsOn(init, 5, pin)));
      return {
        O6: [O6],
        O5: [
          circuit.lut(
            used.map((pin) => address[pin]),
            O6,
          ),
        ],
      };
    }
    circuit.keep([...pins.CDI, ...pins.CE]);
    return { O6: [O6], O5: [circuit.lut(address.slice(0, -1), O6)], CDO: [circuit.lut([], O6)] };
  }

  private sum(addends: readonly Addend[], width: number): Bits {
    const [rows, carries]: [Bits[], Bit[]] = [[], []];
    for (const { value, subtract } of addends) {
      const bits = this.bits(value);
      const isCarry = !subtract && addends.length > 2 && bits.every((bit, at) => at === 0 || bit === LOW);
      if (isCarry || subtract) carries.push(subtract ? HIGH : bits[0]);
      if (!isCarry) rows.push(subtract ? bits.map(invert) : bits);
    }
    return sumOfWords(this.circuit, rows, carries, width);
  }

  private logic(expression: Extract<Expression, { kind: 'logic' }>): Bits {
    const { circuit } = this;
    const { operator, operands } = expression;
    const inputs = fullAdderInputs(expression);
    const words = (inputs ?? operands).map((operand) => this.bits(operand));
    if (!inputs) return words.reduce((a, b) => a.map((bit, at) => circuit[operator](bit, b[at])));
    if (!circuit.target.isStandardCells)
      return words[0].map((bit, at) => circuit.counterGate(operator === 'xor', bit, words[1][at], words[2][at]));
    const sums = words[0].map((bit, at) => circuit.fullAdder(bit, words[1][at], words[2][at]));
    return operator === 'xor' ? sums : sums.map(carryOf);
  }

  bits(expression: Expression): Bits {
    const { circuit } = this;
    switch (expression.kind) {
      case 'constant':
        return constantBits(expression.value, expression.width);
      case 'slice':
        return this.wordOf(expression.signal).slice(expression.low, expression.low + expression.width);
      case 'extend':
        return windowOf(this.bits(expression.of), expression.signed, 0, expression.width);
      case 'concat':
        return flatMapped(expression.parts.toReversed(), (part) => this.bits(part));
      case 'sum':
        return this.sum(expression.addends, expression.width);
      case 'not':
        return this.bits(expression.of).map(invert);
      case 'logic':
        return this.logic(expression);
      case 'compare':
        return [compareWords(circuit, this.bits(expression.left), expression.operator, this.bits(expression.right))];
    }
  }
}
