// What brings a heap of bits down to one word.

/** A bit of an operand, a constant one, an output of a cell, or one of a carry chain. What reads it has a higher `level`. */
export type HeapBit = { readonly time: number; readonly level: number } & (
  | { readonly kind: 'operand'; readonly operand: number; readonly bit: number; readonly isInverted: boolean }
  | { readonly kind: 'one' }
  | { readonly kind: 'sum' | 'carry'; readonly cell: number }
  | { readonly kind: 'chain'; readonly chain: number; readonly bit: number; readonly isInverted: boolean }
);

/** A full or half adder, by its inputs. */
export type Cell = readonly HeapBit[];

/** It adds `direct`, `counted` and `carry`, and has one more bit than they. Their gaps are zeros. */
export interface CounterChain {
  readonly level: number;
  readonly direct: readonly (HeapBit | undefined)[];
  readonly counted: readonly (HeapBit | undefined)[];
  readonly carry: boolean;
  /** It adds the inverses of all these, which gives the inverse of their sum. */
  readonly isInverted: boolean;
}

/** A sum on carry chains whose LUTs also count bits. Its operands are its terms. */
export interface CounterTree {
  readonly cells: readonly Cell[];
  readonly chains: readonly CounterChain[];
  /** The bits of its word. */
  readonly word: readonly (HeapBit | undefined)[];
  readonly luts: number;
}

export const ONE: HeapBit = { kind: 'one', time: -Infinity, level: 0 };

export const isInverted = (bit: HeapBit): boolean => 'isInverted' in bit && bit.isInverted;
