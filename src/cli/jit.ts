import { setFlagsFromString } from 'node:v8';

/**
 * A race or a fast search runs much code for a short time each, and V8 then spends longer on optimising it than on
 * running it. So it is told to start later, and to inline less. The flags are those of Node 20; later ones have others.
 */
export function tuneForShortRuns({ clock, effort }: { readonly clock?: unknown; readonly effort?: unknown }): void {
  const isShort = effort === 'fast' || (clock !== undefined && effort !== 'high');
  if (!isShort || !process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--interrupt-budget=250000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}
