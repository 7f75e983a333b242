// What Yosys reads in a Verilog text, as gates and flip-flops. Nothing here comes from the netlist that was printed.
import { Aig, FALSE, type Literal, TRUE, type Word } from './aig.js';
import { GATES_OF } from './cells.js';
import { mismatch } from './mismatch.js';
import { yosys } from './yosys.js';

export interface Latch {
  readonly state: Literal;
  readonly next: Literal;
  /** Undefined if the text gives it no initial value. */
  readonly startsHigh?: boolean;
  readonly isAsync: boolean;
}

/** It stays a whole, so that neither its simulation nor its proof grows with its words. */
export interface Ram {
  readonly size: number;
  readonly isZeroAtPowerUp: boolean;
  readonly address: Word;
  /** Variables, which stand for the word at `address`. */
  readonly fetched: Word;
  /** It has an enable for each bit. */
  readonly write: { readonly address: Word; readonly data: Word; readonly enables: Word };
}

export interface Machine {
  readonly aig: Aig;
  readonly inputs: ReadonlyMap<string, Word>;
  readonly outputs: ReadonlyMap<string, Word>;
  readonly signedPorts: ReadonlySet<string>;
  readonly latches: readonly Latch[];
  readonly rams: readonly Ram[];
  /** Bits that are `x`, or that nothing drives. */
  readonly undefinedBits: Word;
  wire(name: string): Word | undefined;
}

/** In the JSON of Yosys: the number of a net, or `0`, `1`, `x` or `z`. */
type Net = number | string;

interface Cell {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string | undefined>>;
  readonly connections: Readonly<Record<string, readonly Net[]>>;
}

interface Module {
  readonly ports: Readonly<
    Record<string, { readonly direction: string; readonly signed?: number; readonly bits: readonly Net[] }>
  >;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<Record<string, { bits: readonly Net[]; attributes: { init?: string } }>>;
}

const REGISTERS = ['$dff', '$adff'];
const MEMORY = '$mem_v2';
const NO_HARDWARE = '$scopeinfo';

const isSet = (parameter?: string): boolean => parameter?.includes('1') ?? false;
const digitOf = (digits: string, at: number): string | undefined => digits[digits.length - 1 - at];
const outputOf = ({ connections: { Y, Q, RD_DATA } }: Cell): readonly Net[] => Y ?? Q ?? RD_DATA;
const inputsOf = ({ connections: { A = [], B = [], S = [], ARST = [] } }: Cell): Net[] => [...A, ...B, ...S, ...ARST];

/** Each cell after those that it reads, and otherwise as the text has them, which keeps the gates of an adder together. */
function inOrder(cells: Module['cells']): Cell[] {
  const written = Object.entries(cells)
    .filter(([, { type }]) => type !== NO_HARDWARE)
    .map(([name, cell]) => ({ cell, number: Number(/\d*$/.exec(name)?.[0]) }))
    .sort((a, b) => b.number - a.number)
    .map(({ cell }) => cell);
  const drivers = new Map<Net, Cell>();
  for (const cell of written) {
    if (!(cell.type in GATES_OF || REGISTERS.includes(cell.type) || cell.type === MEMORY))
      throw mismatch(`it holds a cell ${cell.type}`);
    for (const net of outputOf(cell)) {
      if (drivers.has(net) || typeof net === 'string') throw mismatch('a signal has two drivers');
      drivers.set(net, cell);
    }
  }
  const places = new Map(written.map((cell, at) => [cell, at]));
  const [ordered, opened] = [new Set<Cell>(), new Set<Cell>()];
  for (const waiting = written; waiting.length > 0; ) {
    const cell = waiting[waiting.length - 1];
    if (opened.has(cell)) {
      ordered.add(waiting.pop() as Cell);
      continue;
    }
    opened.add(cell);
    // All that it lacks comes in the order of the text too, or the gates of a full adder could lie far apart.
    const cone = new Set([cell]);
    for (const reader of cone)
      for (const driver of inputsOf(reader).map((net) => drivers.get(net))) {
        if (!driver || ordered.has(driver)) continue;
        if (opened.has(driver)) throw mismatch('its logic has a loop');
        cone.add(driver);
      }
    for (const driver of [...cone].slice(1).sort((a, b) => Number(places.get(a)) - Number(places.get(b))))
      waiting.push(driver);
  }
  return [...ordered];
}

function initialValues({ netnames }: Module): Map<Net, boolean> {
  const values = new Map<Net, boolean>();
  for (const { bits, attributes } of Object.values(netnames))
    bits.forEach((net, at) => {
      const digit = digitOf(attributes.init ?? '', at);
      if (digit === '0' || digit === '1') values.set(net, digit === '1');
    });
  return values;
}

function machineOf(module: Module): Machine {
  const aig = new Aig();
  const literals: Literal[] = [];
  const undefinedBits: Literal[] = [];
  const literalOf = (net: Net): Literal => {
    if (net === '0' || net === '1') return Number(net);
    if (typeof net === 'number' && literals[net] !== undefined) return literals[net];
    undefinedBits.push(aig.variable());
    return undefinedBits[undefinedBits.length - 1];
  };
  const read = (nets: readonly Net[] = []): Word => nets.map(literalOf);
  const drive = (nets: readonly Net[], word: Word): Word => {
    for (const [at, net] of nets.entries()) literals[net as number] = word[at];
    return word;
  };
  const portsOf = (wanted: string, wordOf: (nets: readonly Net[]) => Word): Map<string, Word> =>
    new Map(
      Object.entries(module.ports).flatMap(([name, { direction, bits }]) =>
        direction === wanted ? [[name, wordOf(bits)]] : [],
      ),
    );
  const variablesFor = (nets: readonly Net[]): Word => nets.map(() => aig.variable());
  /** An asynchronous reset acts on both sides of a flip-flop. */
  const unlessReset = ({ connections: { ARST }, parameters }: Cell, word: Word): Word => {
    if (!ARST) return word;
    const isActive = literalOf(ARST[0]) ^ Number(!isSet(parameters.ARST_POLARITY));
    return word.map((bit, at) => aig.mux(isActive, bit, literalOf(digitOf(parameters.ARST_VALUE ?? '', at) ?? 'x')));
  };

  const inputs = portsOf('input', (nets) => drive(nets, variablesFor(nets)));
  const [registers, memories] = [new Map<Cell, Word>(), new Map<Cell, Word>()];
  for (const cell of inOrder(module.cells)) {
    const { type, connections, parameters } = cell;
    const nets = outputOf(cell);
    if (type === MEMORY) {
      memories.set(cell, drive(nets, variablesFor(nets)));
      continue;
    }
    if (REGISTERS.includes(type)) {
      const state = variablesFor(nets);
      registers.set(cell, state);
      drive(nets, unlessReset(cell, state));
      continue;
    }
    const [A, B, S] = [connections.A, connections.B, connections.S].map(read);
    const isSigned = isSet(parameters.A_SIGNED) && isSet(parameters.B_SIGNED ?? '1');
    drive(nets, GATES_OF[type](aig, { A, B, S, width: nets.length, isSigned }));
  }
  const starts = initialValues(module);
  const checkClock = ([clock]: readonly Net[], polarity?: string): void => {
    if ((literalOf(clock) ^ Number(!isSet(polarity))) !== inputs.get('clk')?.[0])
      throw mismatch('a register does not load on the rising edge of clk');
  };
  const rams = [...memories].map(([{ connections, parameters }, fetched]): Ram => {
    const [size, offset, readers, writers] = [
      parameters.SIZE,
      parameters.OFFSET,
      parameters.RD_PORTS,
      parameters.WR_PORTS,
    ].map((digits = '') => Number.parseInt(digits, 2));
    if (offset !== 0 || readers !== 1 || writers !== 1 || isSet(parameters.RD_CLK_ENABLE))
      throw mismatch('a memory has more than one port of a kind');
    checkClock(connections.WR_CLK, parameters.WR_CLK_POLARITY);
    const write = {
      address: read(connections.WR_ADDR),
      data: read(connections.WR_DATA),
      enables: read(connections.WR_EN),
    };
    return {
      size,
      isZeroAtPowerUp: /^0+$/.test(parameters.INIT ?? ''),
      address: read(connections.RD_ADDR),
      fetched,
      write,
    };
  });
  const latches = [...registers].flatMap(([cell, state]) => {
    const { CLK, D, Q } = cell.connections;
    checkClock(CLK, cell.parameters.CLK_POLARITY);
    return unlessReset(cell, read(D)).map((next, at) => ({
      state: state[at],
      next,
      startsHigh: starts.get(Q[at]),
      isAsync: 'ARST' in cell.connections,
    }));
  });
  const wires = new Map(
    Object.entries(module.netnames).flatMap(([name, { bits }]) => (name.includes('$') ? [] : [[name, read(bits)]])),
  );
  const signedPorts = new Set(Object.keys(module.ports).filter((name) => module.ports[name].signed));
  return {
    aig,
    inputs,
    outputs: portsOf('output', read),
    signedPorts,
    latches,
    rams,
    undefinedBits,
    wire: (name) => wires.get(name),
  };
}

export async function readMachine(verilog: string, top: string, hasCells: boolean): Promise<Machine> {
  const known = [...Object.keys(GATES_OF), ...REGISTERS, MEMORY, NO_HARDWARE];
  const files = await yosys(
    [
      'read_verilog design.v',
      ...(hasCells ? ['read_verilog -defer +/xilinx/cells_sim.v'] : []),
      `hierarchy -check -top ${top}`,
      'proc -noopt -norom',
      'flatten',
      // The initial values of a memory must be plain constants.
      'opt_expr -keepdc t:$meminit*',
      'memory_collect',

      `techmap t:* ${known.map((type) => `t:${type} %d`).join(' ')}`,
      'write_json design.json',
    ],
    { 'design.v': verilog },
  );
  return machineOf(JSON.parse(files['design.json']).modules[top]);
}

/** The level that each reset port has while the core runs. */
const RUNNING = { rst: FALSE, rst_n: TRUE };

/** Ties the reset, where there is one. */
export const resetTies = ({ inputs }: Machine, isActive: boolean): [Literal, Literal][] =>
  Object.entries(RUNNING).flatMap(([port, level]) =>
    (inputs.get(port) ?? []).map((variable): [Literal, Literal] => [variable, level ^ Number(isActive)]),
  );

/** `machine` with its reset held at one level. The latches keep their order. */
export function withReset(machine: Machine, isActive: boolean): Machine {
  const ties = resetTies(machine, isActive);
  if (ties.length === 0) return machine;
  const aig = new Aig();
  const find = aig.include(machine.aig, new Map(ties));
  const moved = (ports: Machine['inputs']) => new Map([...ports].map(([name, word]) => [name, word.map(find)]));
  return {
    aig,
    inputs: moved(machine.inputs),
    outputs: moved(machine.outputs),
    latches: machine.latches.map((latch) => ({ ...latch, state: find(latch.state), next: find(latch.next) })),
    signedPorts: machine.signedPorts,
    rams: machine.rams.map(({ address, fetched, write, ...ram }) => ({
      ...ram,
      address: address.map(find),
      fetched: fetched.map(find),
      write: { address: write.address.map(find), data: write.data.map(find), enables: write.enables.map(find) },
    })),
    undefinedBits: machine.undefinedBits.map(find),
    wire: (name) => machine.wire(name)?.map(find),
  };
}
