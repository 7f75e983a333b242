// The tuning constants of the search for matrices. They trade time for size, and none can make a graph wrong.

/** How much work a matrix gets. */
export const BUDGET = {
  /** A chain's steps grow with the root of the matrix's digits, up to a most. */
  workPerRoot: 6e6,
  mostWork: 3.5e8,
  /**
   * The part of that work that normal effort does, unless a large matrix is searched for a clock, which gains for longer.
   * A matrix with fewer digits than `smallDigits` gets less still, if only its adders count.
   */
  normalShare: 0.36,
  smallDigits: 80,
  /** With more digits, the start would take up that part, so they get all. */
  largeDigits: 20_000,
  /** With more digits, rounds are compared by the search's own estimate: its errors average out, and a price takes long. */
  maxDigitsPriced: 2000,
  /** At fast effort a large matrix gets one start and no more. */
  mostFastWork: 4e6,
  /** After this many steps for each digit a fresh start gains more than going on. */
  roundWorkPerDigit: 2e5,
  /** The part of a round that goes to choosing its start. */
  startShare: 0.15,
  /** Up to this many digits the published methods take next to no time, and are tried as well. */
  maxDigitsCompared: 250,
  /** On wider matrices `rpag` is slow, and seldom the best. */
  mostRpagInputs: 8,
} as const;

/** The networks that a round starts from. */
export const STARTS = {
  /** Factoring compares all rows, and all columns, with each other. */
  mostFactoredLines: 256,
  mostFactoredWeights: 2 ** 14,
  /** Elimination later saves about three digits in five, so an adder must save more than one. */
  adderWorths: [2, 3, 4],
  mostNoise: 2,
  maxShift: 2,
  /** The steps that elimination counts for. */
  workPerPair: 25,
  workPerTerm: 500,
  /** A butterfly is taken first only where it leaves at most this share of the digits. */
  butterflyShare: 0.7,
  mostLists: 3,
  mostConstants: 1024,
  mostBits: 24,
  workPerChoice: 100_000,
} as const;

/** The turns on a network and on its transpose. */
export const ANNEALING = {
  /** The first temperature times the fourth root of the adders: a large network has no time to settle from a high one. */
  heat: 0.75,
  /** Its factor with three-input adders, where a term costs half an adder. */
  ternaryHeat: 0.45,
  /** The part of the first temperature that is gone by the end. */
  cooling: 0.5,
  mostTurnsEach: 16,
  /** Each turn is at least this many times as long as setting it up. */
  leastTurn: 6,
} as const;

/** The moves. */
export const MOVES = {
  /** The steps that an attempt and a changed term count for, beside one for each term looked at. */
  attemptWork: 20,
  changeWork: 4,
  longestOpened: 4,
  mostReadersOpened: 4,
  /** How often each kind of ruin is chosen; opening a term takes the rest. */
  shares: { double: 0.15, borrow: 0.25, guess: 0.03, dissolve: 0.05 },
  guesses: 32,
  /** With three-input adders: how often a move shares no mere pair, and how often it takes a term as it is. */
  onlyTriplesChance: 0.5,
  revisitChance: 0.1,
  /** By how much a change of price is seldom below the change in the number of adders. */
  leeway: { weighted: 0.3, pipelined: 1 },
} as const;

/** What stands in for the price of the finished graph. */
export const ESTIMATES = {
  /** The bits by which a typical adder is wider than the inputs. */
  typicalGrowth: 3,
  /** The bits by which a partial sum is typically wider than its largest term. */
  carryBits: 1.5,
  /** A smaller change of an estimated width is not handed on to the readers. */
  bitsTolerance: 0.3,
  /** A node that waits for a later stage shares its register with other readers. */
  sharedRegister: 0.3,
  /** Of a three-input adder with an unused input: less than all, so that the search can gather halves one by one. */
  halfUsed: 0.75,
} as const;

/** The sketch of one sum. Prices are in carry columns. */
export const ONE_SUM = {
  /** Finding the ways to make them grows with the square of this. */
  mostWeights: 400,
  movesPerValue: 600,
  /** Moves times values. */
  mostWork: 2e6,
  temperature: 6,
  carryBits: 1,
} as const;
