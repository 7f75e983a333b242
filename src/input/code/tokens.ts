// The one tokeniser for every language: source code to a tree of tokens and brackets.
import type { Cell, Document } from '../document.js';
import { MAX_CELLS, MAX_NESTING } from '../limits.js';
import { anyOf, blank } from '../text.js';

export interface Token extends Cell {
  readonly kind: 'directive' | 'newline' | 'string' | 'number' | 'name' | 'mark';
}

/** What stands between two brackets. Its text is the opening one. */
export interface Group extends Cell {
  readonly kind: 'group';
  /** The offset after the closing bracket. */
  readonly end: number;
  readonly nodes: Nodes;
}

export type Node = Token | Group;
export type Nodes = readonly Node[];

/** How a language spells its tokens. No pattern may capture. */
export interface Language {
  /** Comments, and whatever else has no bearing on the values. */
  readonly ignored: readonly RegExp[];
  /** A command of the preprocessor, with its condition. */
  readonly directive?: RegExp;
  readonly string: RegExp;
  readonly number: RegExp;
  readonly name: RegExp;
  readonly heedsLines?: boolean;
}

/** There is room for the signs, commas and calls around each value. */
const MAX_TOKENS = 2 * MAX_CELLS;

const KINDS = ['directive', undefined, 'newline', 'string', 'number', 'name', 'mark'] as const;
const MARK = /\*\*|&&|\|\||\.{3}|=>|<<=?|>>=?|[-+*/<>=!~:|&^]=|[-+:]:|\S/;
const CLOSERS: Readonly<Record<string, string>> = { '[': ']', '{': '}', '(': ')' };

export const endOf = (node: Node): number => (node.kind === 'group' ? node.end : node.at + node.text.length);

export const isMark = (node: Node | undefined, ...marks: string[]): boolean =>
  node?.kind === 'mark' && marks.includes(node.text);

export const isGroup = (node: Node | undefined, brackets = '([{'): node is Group =>
  node?.kind === 'group' && brackets.includes(node.text);

export const isLineEnd = ({ kind }: Node): boolean => kind === 'newline' || kind === 'directive';

export const areAdjacent = (left: Node | undefined, right: Node | undefined): boolean =>
  left !== undefined && right !== undefined && endOf(left) === right.at;

/** The text that `nodes` cover. They must not be empty. */
export const spanOf = (doc: Document, nodes: Nodes): Cell => ({
  text: doc.text.slice(nodes[0].at, endOf(nodes[nodes.length - 1])),
  at: nodes[0].at,
});

/** The runs of `nodes` between those for which `isSeparator` holds. */
export function split(nodes: Nodes, isSeparator: (node: Node) => boolean): Node[][] {
  const parts: Node[][] = [[]];
  for (const node of nodes) {
    if (isSeparator(node)) parts.push([]);
    else parts[parts.length - 1].push(node);
  }
  return parts;
}

export const splitAt = (nodes: Nodes, ...marks: string[]): Node[][] => split(nodes, (node) => isMark(node, ...marks));

/** The index of the first node from `from` on for which `ends` holds, or the length. */
export function indexOf(nodes: Nodes, from: number, ends: (node: Node) => boolean): number {
  let at = from;
  while (at < nodes.length && !ends(nodes[at])) at++;
  return at;
}

/** `text` with spaces over its comments. */
export const withoutComments = (text: string, { string, ignored }: Language): string =>
  blank(text, anyOf([...ignored, new RegExp(`(${string.source})`)]));

function tokensOf(doc: Document, text: string, language: Language): Token[] {
  const { directive = /(?!)/, ignored, string, number, name, heedsLines } = language;
  const parts = [directive, anyOf([/[^\S\n]+/, ...ignored]), /\n(?:\s*\n)?/, string, number, name, MARK];
  const pattern = new RegExp(parts.map(({ source }) => `(${source})`).join('|'), 'my');
  const tokens: Token[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    let group = 0;
    while (match[group + 1] === undefined) group++;
    const kind = KINDS[group];
    if (!kind || (kind === 'newline' && (!heedsLines || tokens.at(-1)?.kind === 'newline'))) continue;
    const token = { kind, text: match[0], at: match.index };
    if (tokens.push(token) > MAX_TOKENS) throw doc.tooManyValues(token);
  }
  return tokens;
}

/** Leaves out what `#if 0` turns off. Where the file does not settle a condition, its directives and all branches stay. */
function withoutDeadCode(tokens: readonly Token[]): Token[] {
  const conditions: { state: 'on' | 'off' | 'done' | 'open'; isWithinDead: boolean }[] = [];
  const isDead = (): boolean => {
    const inner = conditions.at(-1);
    return inner !== undefined && (inner.isWithinDead || inner.state === 'off' || inner.state === 'done');
  };
  const stateOf = (rest: string): 'on' | 'off' | 'open' => {
    const [, no, yes] = /^[\s(]*(?:(0|false)|(1|true))[\s)]*(?:$|\/[/*])/.exec(rest) ?? [];
    return no ? 'off' : yes ? 'on' : 'open';
  };
  return tokens.filter(({ kind, text }) => {
    const [, command, rest] = (kind === 'directive' && /^.\s*(if|el|endif)\w*(.*)/.exec(text)) || [];
    if (command === 'if') conditions.push({ state: stateOf(rest), isWithinDead: isDead() });
    const inner = conditions.at(-1);
    if (!command || !inner) return !isDead();
    if (command === 'endif') conditions.pop();
    if (command === 'el' && inner.state === 'on') inner.state = 'done';
    if (command === 'el' && inner.state === 'off') inner.state = text.includes('else') ? 'on' : stateOf(rest);
    return inner.state === 'open' && !inner.isWithinDead;
  });
}

const tooDeep = (doc: Document, cell: Cell): Error =>
  doc.error('too-deep', `brackets are nested more than ${MAX_NESTING} deep`, cell, 'write a list, or a list of rows');

/** A bracket without a partner is a fault only where it holds numbers. Elsewhere it may be prose, or one branch of an #if. */
function treeOf(doc: Document, tokens: readonly Token[]): Nodes {
  const nodes: Node[] = [];
  const openers: number[] = [];
  const abandon = (opener: number, closer?: Token): void => {
    const open = nodes[opener];
    const next = nodes
      .slice(opener + 1, opener + 5)
      .filter((node) => node.kind !== 'newline' && !isMark(node, '-', '+'));
    const holdsNumbers =
      next[0]?.kind === 'number' || next[0]?.kind === 'string' || isGroup(next[0]) || isGroup(next[1]);
    if (!holdsNumbers && closer) return;
    if (closer) {
      const message = `this ${closer.text} does not close the ${open.text} of line ${doc.lineOf(open)}`;
      throw doc.error('unclosed', message, closer, `write ${CLOSERS[open.text]}`);
    }
    if (holdsNumbers)
      throw doc.error('unclosed', `this ${open.text} is never closed`, open, 'the file may be cut short');
  };
  for (const token of tokens) {
    const isCloser = isMark(token, ')', ']', '}');
    while (isCloser && openers.length > 0 && CLOSERS[nodes[openers[openers.length - 1]].text] !== token.text)
      abandon(openers.pop() ?? 0, token);
    const opener = isCloser ? openers.pop() : undefined;
    if (opener !== undefined) {
      const inner = nodes.splice(opener + 1);
      nodes[opener] = { ...nodes[opener], kind: 'group', end: token.at + 1, nodes: inner };
      continue;
    }
    if (isMark(token, '(', '[', '{') && openers.push(nodes.length) > MAX_NESTING) throw tooDeep(doc, token);
    nodes.push(token);
  }
  for (const opener of openers.toReversed()) abandon(opener);
  return nodes;
}

export const parse = (doc: Document, text: string, language: Language): Nodes =>
  treeOf(doc, withoutDeadCode(tokensOf(doc, text, language)));

/** For a text that another parser will read: refuses brackets that are too many or too deep, before it recurses. */
export function checkNesting(doc: Document): void {
  let [depth, brackets] = [0, 0];
  for (const { 0: text, index: at } of doc.text.matchAll(/"(?:[^"\\\n]|\\.){0,2000}"?|[[\]{}()]/g)) {
    if (text in CLOSERS) [depth, brackets] = [depth + 1, brackets + 1];
    else if (text[0] !== '"' && depth > 0) depth--;
    if (depth > MAX_NESTING) throw tooDeep(doc, { text, at });
    if (brackets > MAX_TOKENS) throw doc.tooManyValues({ text, at });
  }
}
