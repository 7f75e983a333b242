// A quick price of the trees in carry columns, kept up to date as they change: adders, registers, and a fine for each
// path that misses the clock. The time of an adder is the scheduler's: a start, and a ripple from there, so adders in series overlap.
import type { Target } from '../../../targets/index.js';
import { AdderDelays } from '../../adder-delays.js';
import type { Magnitudes } from './magnitudes.js';
import { Ripples } from './ripples.js';
import type { Trees } from './trees.js';

export interface Terms {
  readonly target: Target;
  /** Nanoseconds from clock to clock, and of logic behind the outputs. */
  readonly period: number;
  readonly tail: number;
  /** A flip-flop, against a carry column. */
  readonly flipFlop: number;
  readonly hasShiftRegisters: boolean;
  /** By node, the outputs last: the lowest column that it will keep. */
  readonly floors: readonly number[];
  /** By node: its low bits that are zero. Only that of a root holds under every grouping. */
  readonly zeros: readonly number[];
}

/** In columns: for missing the clock at all, and for each part of a period that is missed. */
const [FINE, FINE_PER_PERIOD] = [6, 150];
/** A bit of a shift-register cell, and the flip-flop that mostly must follow it. */
const SHIFT_REGISTER = 1.5;
/** On iCE40, the part of a row of inverters that a subtractor pays where others may share it. */
const SHARED_ROW = 0.6;
/** Above every column, and still a small integer. */
const NOWHERE = 1 << 24;

export class Prices {
  /** What the price has risen by. Whoever makes a move sets it to zero first. */
  rise = 0;
  /** By node: 1 if it misses the clock. */
  readonly misses: Int32Array;
  private readonly low: Int32Array;
  private readonly start: Int32Array;
  /** The column above the word, as its readers last saw it. */
  private readonly top: Int32Array;
  /** When the lowest column of each chain is ready. Those above follow by their ripple. */
  private readonly ready: Float64Array;
  /** What the net of each node takes for its readers. */
  private readonly loads: Float64Array;
  private readonly logic: Float64Array;
  private readonly registers: Float64Array;
  private readonly adders: AdderDelays;
  private readonly ripples: Ripples;
  private readonly lowestAt: number[] = [];

  constructor(
    private readonly trees: Trees,
    private readonly magnitudes: Magnitudes,
    private readonly terms: Terms,
  ) {
    const made = (): Float64Array => new Float64Array(trees.outputs);
    [this.ready, this.logic, this.registers] = [made(), made(), made()];
    [this.low, this.start] = [new Int32Array(trees.outputs), new Int32Array(trees.outputs)];
    this.misses = new Int32Array(trees.outputs);
    this.top = Int32Array.from(magnitudes.top);
    this.adders = new AdderDelays(terms.target);
    this.ripples = new Ripples(terms.target.timing);
    this.loads = Float64Array.from(trees.readers, ({ length }) => terms.target.timing.fanOut(length));
    for (const node of trees.inOrder()) if (trees.countOf(node) > 0) this.price(node);
    for (let node = 0; node < trees.outputs; node++) this.updateRegisters(node);
  }

  /** Prices a sum again, and whatever its change reaches. */
  update(node: number): void {
    const { trees } = this;
    const change = this.price(node);
    if (change === 'word') this.updateRegisters(node);
    if (change === 'none') return;
    for (const term of trees.readers[node])
      if (trees.owner[term] !== trees.outputs && (change === 'word' || trees.registersOn(term) === 0))
        this.update(trees.owner[term]);
  }

  updateRegisters(node: number): void {
    const { trees, lowestAt, terms } = this;
    let longest = 0;
    let shortest = NOWHERE;
    const { stage, delay, shift } = trees;
    for (const term of trees.readers[node]) {
      const owner = trees.owner[term];
      const registers = delay[term] + stage[owner] - stage[node];
      while (longest < registers) lowestAt[++longest] = NOWHERE;
      if (registers < shortest) shortest = registers;
      const lowest = terms.floors[owner] - shift[term];
      if (registers > 0 && lowest < lowestAt[registers]) lowestAt[registers] = lowest;
    }
    let price = 0;
    let lowest = NOWHERE;
    let run = 0;
    for (let at = longest; at >= 1; at--) {
      if (lowestAt[at] < lowest) lowest = Math.max(lowestAt[at], this.low[node]);
      run++;
      if (at > 1 && lowestAt[at - 1] === NOWHERE) continue;
      const plain = run * terms.flipFlop;
      const perBit = terms.hasShiftRegisters
        ? Math.min(plain, SHIFT_REGISTER + Math.floor(run / terms.target.shiftRegisterBits))
        : plain;
      price += perBit * Math.max(1, this.top[node] - lowest);
      run = 0;
    }
    // On iCE40 the LUT that makes a bit has a flip-flop in its cell, unless the bit is needed at once too.
    if (terms.target.flipFlopSharesCell && shortest > 0 && trees.countOf(node) > 0)
      price -= terms.flipFlop * Math.max(0, this.top[node] - Math.max(lowest, this.start[node]));
    this.charge(this.registers, node, price);
  }

  private charge(part: Float64Array, node: number, price: number): void {
    this.rise += price - part[node];
    this.trees.journal.setReal(part, node, price);
  }

  private positionOf(term: number): number {
    const { trees } = this;
    return Math.max(this.low[trees.source[term]] + trees.shift[term], this.terms.floors[trees.owner[term]]);
  }

  private isWire(term: number): boolean {
    return this.trees.registersOn(term) === 0 && this.trees.countOf(this.trees.source[term]) > 0;
  }

  /** What a subtractor pays for its row of inverters; nothing after an adder that only it reads. */
  private invertersOf(node: number, start: number): number {
    const { trees } = this;
    let least = NOWHERE;
    for (let place = trees.countOf(node) - 1; place >= 0; place--) {
      const term = trees.termOf(node, place);
      const source = trees.source[term];
      const isAlone = trees.readers[source].length === 1;
      const bits = this.top[source] + trees.shift[term] - Math.max(start, this.positionOf(term));
      const isFree = isAlone && this.isWire(term) && trees.countOf(source) > 1;
      least = Math.min(least, isFree ? 0 : Math.max(1, bits) * (isAlone || trees.delay[term] > 0 ? 1 : SHARED_ROW));
    }
    return least;
  }

  private price(node: number): 'none' | 'time' | 'word' {
    const { trees, adders, ripples, terms } = this;
    const { slope } = adders;
    const { timing, hasBareCarryCells } = terms.target;
    const count = trees.countOf(node);
    let lowest = NOWHERE;
    let next = NOWHERE;
    let lowestSign = 1;
    let subtracts = false;
    for (let place = 0; place < count; place++) {
      const term = trees.termOf(node, place);
      const position = this.positionOf(term);
      subtracts ||= trees.sign[term] < 0;
      next = Math.min(next, Math.max(lowest, position));
      if (position < lowest) lowestSign = trees.sign[term];
      lowest = Math.min(lowest, position);
    }
    const top = this.magnitudes.top[node];
    const low = trees.isInner[node] ? lowest : Math.max(terms.zeros[node], terms.floors[node]);
    const start = Math.min(top, Math.max(count > 2 ? lowest : low, lowestSign > 0 ? next : lowest));
    const inverters = hasBareCarryCells && subtracts ? this.invertersOf(node, start) : 0;

    let ready = -Infinity;
    for (let place = 0; place < count; place++) {
      const term = trees.termOf(node, place);
      const source = trees.source[term];
      const load = this.loads[source];
      const entry = start < top ? Math.max(start, this.positionOf(term)) : low;
      ready = Math.max(ready, timing.clockToOut + load - ripples.upTo(entry - start));
      if (!this.isWire(term)) continue;
      const from = this.start[source] + trees.shift[term];
      const last = this.top[source] + trees.shift[term] - 1;
      const lag = entry > last ? ripples.upTo(last - from) - ripples.upTo(entry - start) : ripples.lag(from - start);
      ready = Math.max(ready, this.ready[source] + load + lag);
    }
    if (start < top)
      ready += adders.before(inverters > 0 ? 'subtracted' : 'added', count) + adders.through(top - start - 1);
    let tail = 0;
    if (terms.tail > 0)
      for (const term of trees.readers[node])
        if (trees.owner[term] === trees.outputs && trees.registersOn(term) === 0) tail = terms.tail;
    const missed = (ready + ripples.upTo(top - 1 - start) + timing.setup + tail) / terms.period - 1;
    // An adder that is too slow by itself will be cut, for about a register on each column, and more on those that are too many.
    const isCut =
      missed > 0 &&
      !(this.isWire(trees.termOf(node, 0)) || (count > 1 && this.isWire(trees.termOf(node, 1))) || count > 2);
    const fine =
      missed <= 0 || start >= top
        ? 0
        : FINE +
          top -
          start +
          (isCut ? Math.min(top - start, (missed * terms.period) / slope) : FINE_PER_PERIOD * missed);
    this.charge(this.logic, node, top - start + inverters + fine);

    const { journal } = trees;
    journal.set(this.misses, node, fine > 0 ? 1 : 0);
    const isLowNew = journal.set(this.low, node, low);
    const isTopNew = journal.set(this.top, node, top);
    const isStartNew = journal.set(this.start, node, start);
    const isLater = journal.setReal(this.ready, node, ready);
    return isLowNew || isTopNew || isStartNew ? 'word' : isLater ? 'time' : 'none';
  }
}
