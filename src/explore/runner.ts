// Builds designs side by side within a time, whatever single algorithms do.
import { hardwareFlags } from '../options/command-line.js';
import type { CompileOptions } from '../options/table.js';
import { range, unique } from '../support/collections.js';
import { McmgenError, messageOf } from '../support/errors.js';
import { counted } from '../support/text.js';
import { runIsolated, TIMED_OUT } from '../support/workers.js';
import { type Built, TRIAL, type Trial } from './trial.js';
import { optionsOf, type Variant } from './variants.js';

interface Setup extends Omit<Trial, 'options'> {
  readonly given: CompileOptions;
  readonly seconds: number;
  readonly jobs: number;
  readonly onProgress: CompileOptions['onProgress'];
}

export interface BuiltDesign extends Built {
  readonly variant: Variant;
  readonly options: CompileOptions;
  /** The flags that set it apart from the other designs. */
  readonly flags: string;
}

/** Shares of the whole time. */
interface Limits {
  /** No design starts later. */
  readonly until?: number;
  /** What one design may take. */
  readonly each?: number;
}

export const flagsOf = ({ effort, ...variant }: Variant): string =>
  [...hardwareFlags(variant), ...hardwareFlags({ effort })].join(' ');

export class Runner {
  readonly built: BuiltDesign[] = [];
  /** By the flags of each variant that gave no design. */
  private readonly errors = new Map<string, { variant: Variant; error: unknown }>();
  private readonly unfinished = new Map<string, Variant>();
  /** By algorithm, the share of the time after which it was stopped. */
  private readonly stopped = new Map<string | undefined, number>();
  private readonly start = Date.now();

  constructor(private readonly setup: Setup) {}

  get isCutShort(): boolean {
    return this.unfinished.size > 0;
  }

  errorOf(variant: Variant): unknown {
    return this.errors.get(flagsOf(variant))?.error;
  }

  /** What was not built, and why. That a clock or a rounding does not apply is no news. */
  notes(): string[] {
    const failures = new Map<string, string>();
    for (const [flags, { variant, error }] of [...this.errors].sort(
      ([a], [b]) => a.length - b.length || (a < b ? -1 : 1),
    )) {
      if (error instanceof McmgenError && error.code === 'clock-unreachable') continue;
      const isFault = !(error instanceof McmgenError) || error.code === 'verification-failed';
      const isNeverBuilt = !this.built.some((design) => design.variant.algorithm === variant.algorithm);
      const key = variant.algorithm ?? messageOf(error);
      if ((isFault || (variant.algorithm && isNeverBuilt)) && !failures.has(key))
        failures.set(key, `${flags} gave no design: ${messageOf(error).split('\n')[0]}`);
    }
    const names = unique(
      [...this.unfinished.values()].map(({ algorithm }) => algorithm ?? this.setup.given.algorithm ?? 'auto'),
    );
    const late = `${counted(this.unfinished.size, 'design')} did not finish in time, of ${names.join(', ')}`;
    return [...[...failures.values()].sort(), ...(this.isCutShort ? [late] : [])];
  }

  async build(variants: readonly Variant[], limits: Limits = {}): Promise<void> {
    const waiting = [...new Map(variants.map((variant) => [flagsOf(variant), variant])).values()];
    const work = async (): Promise<void> => {
      for (let next = waiting.shift(); next; next = waiting.shift()) await this.attempt(next, limits);
    };
    await Promise.all(range(Math.min(this.setup.jobs, waiting.length)).map(work));
  }

  private async attempt(variant: Variant, { until = 1, each = 1 }: Limits): Promise<void> {
    const { source, project, given, pluginUrls, seconds, onProgress } = this.setup;
    const flags = flagsOf(variant);
    if (this.errors.has(flags) || this.built.some((design) => design.flags === flags)) return;
    this.unfinished.set(flags, variant);
    const timeAt = (share: number, from = this.start): number => from + 1000 * seconds * share;
    if (Date.now() >= timeAt(until) || (this.stopped.get(variant.algorithm) ?? 0) >= each) return;
    onProgress?.(`${this.built.length} built; ${flags}`);
    const [options, end] = [optionsOf(given, variant), timeAt(each, Date.now())];
    try {
      // The algorithm is told of no deadline: a result that time had cut short would not be what its command builds.
      const result = await runIsolated(TRIAL, { source, project, options, pluginUrls }, Math.min(timeAt(1), end));
      if (result === TIMED_OUT) {
        if (end <= timeAt(1)) this.stopped.set(variant.algorithm, each);
        return;
      }
      this.built.push({ ...result, variant, options, flags });
    } catch (error) {
      this.errors.set(flags, { variant, error });
    }
    this.unfinished.delete(flags);
  }
}
