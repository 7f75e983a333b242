import { type Dataflow, driversOf, type Edge, edgesOf, readerCounts } from './dataflow.js';

/** An accumulator has a shift, a digit and their word between its register and its choice. */
const REACH = 4;

/** The choices in a loop that only its adder reads. No register can part the two, so they can share its LUTs. */
export function choicesInAdders(flow: Dataflow): Set<number> {
  const [{ nodes }, readers] = [flow, readerCounts(flow)];
  const leadsTo = (signal: number | undefined, { node, delay }: Edge, reach: number): boolean => {
    const source = nodes[node];
    if (delay > 0 || reach === 0) return false;
    return source.op === 'state'
      ? source.driver === signal
      : edgesOf(source).some((edge) => leadsTo(signal, edge, reach - 1));
  };
  return new Set(
    [...driversOf(flow)].flatMap((index) => {
      const driver = nodes[index];
      const adder = driver.op === 'signal' ? nodes[driver.of.node] : undefined;
      if (adder?.op !== 'sum' || adder.terms.length !== 2 || adder.terms.some(({ sign }) => sign !== 1)) return [];
      return adder.terms
        .filter((term) => nodes[term.node].op === 'select' && readers[term.node] === 1)
        .flatMap((term) => (leadsTo(driver.signal, term, REACH) ? term.node : []));
    }),
  );
}
