// What the header and the report say about reloading.
import { sumOf } from '../../support/collections.js';
import { describeUnusedSel, paragraph } from '../describe/header.js';
import type { CoreFacts, OwnCounts } from '../facts.js';
import { cellsOf } from './lookups.js';
import { CELL_BITS, type ReloadPlan, tablesOf } from './plan.js';

const STILL_RESULTS = { registers: ', and y keeps its last valid result', gates: ', and y is that of a sum of zero' };

export function reloadContract(plan: ReloadPlan, isAxis = false): string[] {
  const { online, cycles, isDuplicated, loadsItself } = plan;
  const gap = isAxis ? 'no sample is accepted' : 'samples give results with valid low';
  const first = online ? 'the constants on the ports' : 'set 0';
  return paragraph([
    `A clock with load and ready high starts to load ${online ? 'the constants on the ports' : 'set sel'}; ready is then low for ${cycles} clocks.`,
    online ? 'Hold those ports steady until it is high again.' : '',
    `Meanwhile ${isDuplicated ? 'the old constants stay in force' : gap}.`,
    plan.stillBy ? `The adders stand still${isAxis ? '' : STILL_RESULTS[plan.stillBy]}.` : '',
    'The new ones apply to each sample that is taken with ready high again.',
    loadsItself
      ? `After a reset, or a start from initial values, the core loads ${first}: for ${cycles + 1} clocks ready is low, and ${gap}.`
      : `At power-up the tables hold ${online ? 'the constants above' : 'set 0'}.`,
    ...describeUnusedSel(plan.sets.length),
  ]);
}

export function reloadFacts(plan: ReloadPlan): CoreFacts & OwnCounts {
  const tables = tablesOf(plan).flat();
  const copies = plan.isDuplicated ? 2 : 1;
  return {
    adders: sumOf(plan.sums, (lookups) => Math.max(0, lookups.length - 1)),
    depth: plan.depth,
    tables: copies * tables.length,
    reload: {
      cycles: plan.cycles,
      cfglut5: plan.hasCfglut ? copies * sumOf(tables, ([{ content }]) => cellsOf(content)) : 0,
      storedBits: plan.online ? 0 : plan.sets.length * CELL_BITS * sumOf(plan.contents, cellsOf),
    },
  };
}
