// Random changes to the trees that keep their sums: two terms change places, a term moves, a sum changes its sign or its stage.

import { IntList } from '../../../numeric/int-list.js';
import type { Random } from '../../../numeric/random.js';
import type { Pins } from '../schedule.js';
import type { Magnitudes } from './magnitudes.js';
import type { Prices } from './prices.js';
import { MOST_TERMS, NONE, type Trees } from './trees.js';

/** The shares of the moves; the rest exchange terms. */
const [STAGE_SHARE, SIGN_SHARE] = [0.25, 0.1];
/** The farthest that a term goes up its tree, and down again. */
const REACH = 3;
/** The most sums that one move may push into another stage. */
const MOST_PUSHED = 5;

export class Moves {
  private readonly sums: number[];
  private readonly inner: number[];
  private readonly outputTerms: number[];
  /** The sums whose weights this move has changed, each after those below it. */
  private readonly reweighed = new IntList();
  /** The sums whose adder may have another price, and the nodes whose registers may. */
  private readonly adders = new IntList();
  private readonly lines = new IntList();
  /** The sums between the two ends of an exchange, each before those above it. */
  private readonly path = new IntList();
  private pushed = 0;
  private number = 0;

  constructor(
    private readonly trees: Trees,
    private readonly magnitudes: Magnitudes,
    private readonly prices: Prices,
    private readonly mostTerms: number,
    private readonly pins: Pins,
    private readonly random: Random,
  ) {
    this.sums = [...trees.flow.nodes.keys()].filter((node) => trees.countOf(node) > 0);
    this.inner = this.sums.filter((node) => trees.isInner[node]);
    this.outputTerms = [...trees.owner.keys()].filter((term) => trees.owner[term] === trees.outputs);
  }

  /** Makes one move and prices it. After false the journal must be rolled back. */
  make(): boolean {
    const { random, prices, reweighed, adders, lines } = this;
    reweighed.length = 0;
    adders.length = 0;
    lines.length = 0;
    this.pushed = 0;
    this.number++;
    const draw = random.fraction();
    const isMade =
      draw < STAGE_SHARE
        ? this.step()
        : draw < STAGE_SHARE + SIGN_SHARE || this.inner.length === 0
          ? this.flip(random.pick(this.sums))
          : this.exchange();
    if (!isMade) return false;
    for (let at = 0; at < reweighed.length; at++) this.magnitudes.update(reweighed.items[at], this.number);
    for (let at = 0; at < adders.length; at++) prices.update(adders.items[at]);
    for (let at = 0; at < lines.length; at++) prices.updateRegisters(lines.items[at]);
    return true;
  }

  /** How many stages `term` could lose. */
  private slackOf(term: number): number {
    const { trees } = this;
    const needed = trees.owner[term] === trees.outputs ? Number(this.pins.registersOutputs) : 0;
    return trees.registersOn(term) - Math.max(needed, trees.flow.hasGaps ? trees.delay[term] : 0);
  }

  private step(): boolean {
    const { trees, random } = this;
    const node = random.below(this.sums.length + 1) === 0 ? trees.outputs : random.pick(this.sums);
    return this.moveTo(node, trees.stage[node] + 2 * random.below(2) - 1);
  }

  /** Moves `node`, and with it the neighbours that would otherwise read too early. */
  private moveTo(node: number, stage: number): boolean {
    const { trees } = this;
    const isOutputs = node === trees.outputs;
    const isFixed = isOutputs
      ? this.pins.latency !== undefined || stage < Number(trees.flow.hasGaps)
      : trees.countOf(node) === 0;
    if (isFixed || ++this.pushed > MOST_PUSHED) return false;
    const steps = stage - trees.stage[node];
    trees.journal.set(trees.stage, node, stage);
    const count = isOutputs ? this.outputTerms.length : trees.countOf(node);
    for (let place = 0; place < count; place++) {
      const term = isOutputs ? this.outputTerms[place] : trees.termOf(node, place);
      this.noteRegisters(term, steps);
      if (steps < 0 && !this.makeRoom(term, false)) return false;
    }
    if (isOutputs) return true;
    for (const term of trees.readers[node]) {
      this.noteRegisters(term, -steps);
      if (steps > 0 && !this.makeRoom(term, true)) return false;
    }
    return true;
  }

  /** `term` has just gained so many registers. An adder only minds whether there are any. */
  private noteRegisters(term: number, gained: number): void {
    const { trees } = this;
    const source = trees.source[term];
    this.lines.pushOnce(source);
    const registers = trees.registersOn(term);
    if (registers > 0 && registers > gained) return;
    const sum = trees.owner[term] === trees.outputs ? source : trees.owner[term];
    if (trees.countOf(sum) > 0) this.adders.pushOnce(sum);
  }

  private makeRoom(term: number, pushesOwner: boolean): boolean {
    const { trees } = this;
    const slack = this.slackOf(term);
    if (slack >= 0) return true;
    const node = pushesOwner ? trees.owner[term] : trees.source[term];
    return this.moveTo(node, trees.stage[node] + (pushesOwner ? -slack : slack));
  }

  private addsOne(node: number): boolean {
    const { trees } = this;
    for (let place = trees.countOf(node) - 1; place >= 0; place--)
      if (trees.sign[trees.termOf(node, place)] > 0) return true;
    return false;
  }

  /** Negates a sum, and so each term that reads it. A reader that then adds nothing is negated too. */
  private flip(node: number): boolean {
    const { trees } = this;
    const readers = trees.readers[node];
    for (const term of readers) {
      if (trees.owner[term] === trees.outputs) return false;
      this.negate(term);
    }
    for (let place = trees.countOf(node) - 1; place >= 0; place--) this.negate(trees.termOf(node, place));
    if (!this.addsOne(node)) return false;
    this.reweighed.push(node);
    this.adders.pushOnce(node);
    for (const term of readers) {
      this.adders.pushOnce(trees.owner[term]);
      if (!this.addsOne(trees.owner[term]) && !this.flip(trees.owner[term])) return false;
    }
    return true;
  }

  private negate(term: number): void {
    this.trees.journal.set(this.trees.sign, term, -this.trees.sign[term]);
  }

  private exchange(): boolean {
    const { trees, random, path } = this;
    const first = random.pick(this.inner);
    path.length = 0;
    let second = first;
    let sign = 1;
    for (let steps = 1 + random.below(REACH); steps > 0 && trees.isInner[second]; steps--) {
      path.push(second);
      sign *= trees.sign[trees.readers[second][0]];
      second = trees.parentOf(second);
    }
    const meeting = second;
    const branch = path.items[path.length - 1];
    for (let steps = random.below(REACH + 1); steps > 0; steps--) {
      const term = trees.termOf(second, random.below(trees.countOf(second)));
      if (!trees.isInner[trees.source[term]] || trees.source[term] === branch) break;
      sign *= trees.sign[term];
      second = trees.source[term];
    }
    for (let node = second; node !== meeting; node = trees.parentOf(node)) path.push(node);
    const count = trees.countOf(first);
    const place = random.below(count);
    const other = random.below(Math.min(this.mostTerms, trees.countOf(second) + 1));
    const leaving = trees.termOf(first, place);
    const coming = trees.termOf(second, other);
    if (coming === NONE ? count === 1 : trees.source[coming] === branch) return false;
    if (coming !== NONE && count < this.mostTerms && random.below(3) === 0 && trees.countOf(second) > 1)
      this.transfer(second, other, first, sign);
    else if (coming === NONE) this.transfer(first, place, second, sign);
    else {
      this.put(leaving, second, other, sign);
      this.put(coming, first, place, sign);
    }
    if (!this.mendSigns(meeting)) return false;
    if (random.below(2) === 0 && !this.moveTo(first, trees.stage[first] + 2 * random.below(2) - 1)) return false;
    return (
      this.makeRoom(leaving, random.below(3) > 0) && (coming === NONE || this.makeRoom(coming, random.below(3) > 0))
    );
  }

  /** After an exchange: negates each sum on the path, or at its top, that adds nothing. */
  private mendSigns(meeting: number): boolean {
    const { path, reweighed } = this;
    reweighed.pushAll(path);
    path.push(meeting);
    for (let at = 0; at < path.length; at++) {
      const node = path.items[at];
      this.adders.pushOnce(node);
      if (!this.addsOne(node) && !this.flip(node)) return false;
    }
    // A flip changes weights, so the path is worked out again above it.
    if (reweighed.length >= path.length) reweighed.pushAll(path);
    return true;
  }

  private put(term: number, node: number, place: number, sign: number): void {
    const { trees } = this;
    trees.journal.set(trees.terms, MOST_TERMS * node + place, term);
    trees.journal.set(trees.owner, term, node);
    trees.journal.set(trees.sign, term, sign * trees.sign[term]);
    this.lines.pushOnce(trees.source[term]);
  }

  private transfer(from: number, place: number, to: number, sign: number): void {
    const { trees } = this;
    const last = trees.countOf(from) - 1;
    this.put(trees.termOf(from, place), to, trees.countOf(to), sign);
    trees.journal.set(trees.terms, MOST_TERMS * from + place, trees.termOf(from, last));
    trees.journal.set(trees.terms, MOST_TERMS * from + last, NONE);
    trees.journal.set(trees.counts, from, last);
    trees.journal.set(trees.counts, to, trees.countOf(to) + 1);
  }
}
