import { measure, slowdownOf } from '../cost/estimate.js';
import { withFastShiftRegisters } from '../cost/shift-registers.js';
import { longestPath } from '../cost/timing.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Settings } from '../support/settings.js';

export type Priced<Core> = Core & {
  readonly area: number;
  /** In nanoseconds, `--margin` included. */
  readonly period: number;
};

/** The area and the clock of a lowered core. Its shift registers are fitted to `limit`, which has no margin in it. */
export function priced<Core extends { readonly netlist: Netlist }>(
  core: Core,
  settings: Settings,
  limit: number,
): Priced<Core> {
  const first = measure(core.netlist, settings);
  const netlist = withFastShiftRegisters(core.netlist, first, limit);
  const { circuit, tally, area } = netlist === core.netlist ? first : measure(netlist, settings);
  return { ...core, netlist, area, period: slowdownOf(settings) * longestPath(circuit, tally).period };
}
