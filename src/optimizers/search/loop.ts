// The one search loop: ruin and recreate under simulated annealing. Each kind of problem brings its own moves.
import { Random } from '../../numeric/random.js';
import { range } from '../../support/collections.js';
import { EFFORT_SCALE, isLate, type Settings } from '../../support/settings.js';
import { prepareWorker, runTasks, type Task } from '../../support/workers.js';

/** A solution that changes in place. */
export interface Moves<Snapshot> {
  /** Inner-loop steps spent so far. Budgets count these and never seconds, so results are the same everywhere. */
  readonly work: number;
  /** The cost of the solution that was last kept. */
  readonly cost: number;
  /**
   * Drops a few choices and repairs the rest. Keeps the result if it costs at most `acceptable`, and otherwise goes
   * back, which it may do as soon as that is certain. Always adds to `work`.
   */
  attempt(random: Random, acceptable: number): void;
  snapshot(): Snapshot;
}

export interface Schedule {
  readonly work: number;
  /** A result worse by this much is kept about one time in three. It falls from the first to the second value. */
  readonly temperature: readonly [start: number, end: number];
  /** A cost that nothing can beat; the search stops on reaching it. */
  readonly goal?: number;
  readonly deadline?: number;
}

export interface Outcome<Snapshot> {
  readonly cost: number;
  readonly best: Snapshot;
}

export function anneal<Snapshot>(moves: Moves<Snapshot>, schedule: Schedule, random: Random): Outcome<Snapshot> {
  const {
    work,
    temperature: [start, end],
    goal = -Infinity,
  } = schedule;
  const spentBefore = moves.work;
  let outcome = { cost: moves.cost, best: moves.snapshot() };
  while (moves.work - spentBefore < work && outcome.cost > goal && !isLate(schedule)) {
    const temperature = start + ((end - start) * (moves.work - spentBefore)) / work;
    moves.attempt(random, moves.cost - temperature * Math.log(1 - random.fraction()));
    if (moves.cost < outcome.cost) outcome = { cost: moves.cost, best: moves.snapshot() };
  }
  return outcome;
}

/** Rounds that must end at the best price before more are taken to be of no use. Counts have fewer near misses. */
const AGREEING_ROUNDS = { counted: 2, priced: 4 };
/** At high effort, a search is asked to go on for long. */
const HIGH_EFFORT_FACTOR = 8;

/** The best result of up to `rounds` independent rounds. They end early at `goal`, or when they keep agreeing. */
export function bestOfRounds<Result extends { readonly price: number }>(
  { rounds, goal, settings }: { readonly rounds: number; readonly goal: number; readonly settings: Settings },
  runRound: (round: number) => Result,
): Result {
  const isCounted = settings.objective === 'adders' && settings.maxDepth === undefined;
  const enough =
    AGREEING_ROUNDS[isCounted ? 'counted' : 'priced'] * (settings.effort === 'high' ? HIGH_EFFORT_FACTOR : 1);
  let best = runRound(0);
  for (
    let round = 1, agreeing = 1;
    round < rounds && agreeing < enough && best.price > goal && !isLate(settings);
    round++
  ) {
    const result = runRound(round);
    if (result.price < best.price) [best, agreeing] = [result, 1];
    else if (result.price === best.price) agreeing++;
  }
  return best;
}

/** A worker thread must load and compile the search, which takes longer than the chains of a tiny problem do. */
export const onOneThread = (settings: Settings): Settings =>
  settings.effort === 'high' ? settings : { ...settings, jobs: 1 };

/** Each thread compiles its code anew, on a core of its own if there is one. In a short run that takes as long as the search. */
export const forShortChains = (settings: Settings): Settings =>
  settings.jobs >= 2 * CHAIN_COUNTS.normal ? settings : onOneThread(settings);

/** One of the independent runs of a search. */
export interface Chain<Input> {
  readonly input: Input;
  readonly settings: Settings;
  readonly index: number;
  /** This chain's share of the work, where 1 is the budget in the search's tuning. */
  readonly scale: number;
}

/** Fixed by the effort and not by `--jobs`, which only says how many run at once. */
const CHAIN_COUNTS = { fast: 1, normal: 2, high: 8 };

const chainCount = ({ effort, share }: Settings): number => (share === undefined ? CHAIN_COUNTS[effort] : 1);

export const randomFor = ({ settings, index }: Pick<Chain<unknown>, 'settings' | 'index'>): Random =>
  new Random(settings.seed, index);

/** Has a worker load the chains' code while this thread finds their start. */
export function prepareChains(task: Pick<Task<never, unknown>, 'module'>, settings: Settings): void {
  if (Math.min(settings.jobs, chainCount(settings)) > 1) prepareWorker(task);
}

/**
 * Runs the chains of a search, on worker threads where there are jobs for them. When the time is up, no more start. At
 * normal effort they do only `normalShare` of their work, which is where more hardly pays.
 */
export function runChains<Input, Output>(
  task: Task<Chain<Input>, Output>,
  input: Input,
  settings: Settings,
  normalShare = 1,
): Promise<Output[]> {
  const { effort, share = 1 } = settings;
  const whole = effort === 'normal' ? normalShare : (EFFORT_SCALE[effort] * CHAIN_COUNTS.normal) / CHAIN_COUNTS[effort];
  const chains = range(chainCount(settings)).map((index) => ({ input, settings, index, scale: share * whole }));
  return runTasks(task, chains, settings.jobs, () => isLate(settings));
}
