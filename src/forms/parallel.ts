// The forms that make all products at once, and which of them are worth building for some sums.

import type { Structure } from '../spec/options.js';
import type { Sums } from '../spec/spec.js';
import type { Settings } from '../support/settings.js';
import { direct, directInPairs } from './direct.js';
import { dspForms } from './dsp/forms.js';
import { commonFactorOf, withFactorLast, withSharedSums, withThreeProducts } from './factored.js';
import type { Form } from './form.js';
import { hybridForms } from './hybrid.js';
import { type BuildRequest, isTimed, mayReshape } from './request.js';
import { searchesFor } from './searches.js';
import { transposed, transposedByMatrix } from './transposed.js';

/** A form, with what the header and the report say of it. */
export interface NamedForm {
  readonly form: Form;
  readonly structure: Structure;
  /** So many sums are each read at several delays. */
  readonly sharedSums?: number;
  /** The searches that are worth trying, if not the usual ones. */
  readonly searches?: readonly Settings[];
  /** It builds whatever weights it is given, so the race may try cheaper ones. */
  readonly takesMoves?: boolean;
}

/** `sums` say whether `sel` travels with each sample, which it does in the transposed form alone. */
function formsIn(structure: Structure, sums: Sums, request: BuildRequest, isComplex: boolean): NamedForm[] {
  const plain = structure === 'direct' ? direct : transposed;
  const factor = mayReshape(request) ? commonFactorOf(sums) : 1n;
  // The verifier takes no switched weight on a delayed sum of both parts.
  const complex = isComplex
    ? [
        structure === 'direct' ? directInPairs : transposedByMatrix,
        ...(sums.configurations === 1 ? [withThreeProducts(plain)] : []),
      ]
    : [];
  return [
    { form: plain, structure, takesMoves: true },
    ...[...complex, ...dspForms(sums, request, plain), ...(factor > 1n ? [withFactorLast(factor, plain)] : [])].map(
      (form) => ({ form, structure }),
    ),
  ];
}

/** Only for a pinned latency. Where it is free, the direct form can have registers of its own. */
function hybridsFor(sums: Sums, request: BuildRequest): NamedForm[] {
  const { settings } = request;
  const isPinned = isTimed(settings) && (settings.clock === undefined || settings.latency !== undefined);
  const searches = searchesFor(request)
    .filter(({ maxDepth }) => maxDepth !== undefined)
    .slice(0, 1);
  return isPinned ? hybridForms(sums).map((form) => ({ form, structure: 'direct', searches })) : [];
}

export interface Wanted {
  readonly structure: Structure | 'auto';
  /** The sums are the real form of complex ones, whose weights are not all real. */
  readonly isComplex?: boolean;
}

export function parallelForms(
  sums: Sums,
  request: BuildRequest,
  { structure, isComplex = false }: Wanted,
): NamedForm[] {
  const structures = structure === 'auto' ? (['transposed', 'direct'] as const) : [structure];
  const isFree = structure === 'auto' && mayReshape(request);
  const shared = isFree ? withSharedSums(sums) : undefined;
  return [
    ...structures.flatMap((one) => formsIn(one, { ...sums, selTravels: one === 'transposed' }, request, isComplex)),
    ...(isFree ? hybridsFor(sums, request) : []),
    ...(shared ? [{ form: shared.form, structure: 'direct', sharedSums: shared.count } as const] : []),
  ];
}
