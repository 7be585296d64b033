// A command runs as the body of an async function, which allows `await`. This file rewrites it so that its value and
// its declarations outlive that function.
import { parse, parseExpressionAt, type AnyNode, type Options, type Pattern, type Program } from 'acorn';
import { attempt } from '../../../src/browser/platform/attempt.js';

/** The parameter through which the rewritten code reaches its scopes and hands back its value. */
export const RUN = '__glowbugRun';

const OPTIONS: Options = { ecmaVersion: 'latest', allowAwaitOutsideFunction: true };
/** These statements have the value `undefined`, unless a statement inside them has another. */
const CONTROL_FLOW = /^(If|For|ForIn|ForOf|While|DoWhile|Switch|Try|With)Statement$/;
const OWN_VAR_SCOPE = /Function|^StaticBlock$/;

export interface RewrittenCommand {
  code: string;
  /** The names that top-level `let`, `const` and `class` declare, and whether each is constant. */
  lexicals: Map<string, boolean>;
  /** The names that `var` and top-level `function` declare. */
  globals: string[];
}

type Edit = [start: number, end: number, text: string];

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';
const childrenOf = (node: AnyNode): AnyNode[] => (Object.values(node) as unknown[]).flat().filter(isNode);

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((one) => namesIn(one.type === 'Property' ? one.value : one));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** As in DevTools, `{ a: 1 }` is an object and not a block. */
function withObjectInParentheses(source: string): string {
  const isObject =
    /^\{.*\}$/s.test(source) && attempt(() => parseExpressionAt(source, 0, OPTIONS).end) === source.length;
  return isObject ? `(${source})` : source;
}

/** Edits that make each expression statement store its value. It also collects the names that `var` declares. */
function valueEdits(node: AnyNode, source: string, globals: string[], keepsValue = true): Edit[] {
  if (OWN_VAR_SCOPE.test(node.type)) return [];
  if (node.type === 'VariableDeclaration' && node.kind === 'var')
    globals.push(...node.declarations.flatMap(({ id }) => namesIn(id)));
  if (node.type === 'ExpressionStatement' && keepsValue) {
    return [
      [node.start, node.start, `${RUN}.value = (`],
      [node.end - Number(source[node.end - 1] === ';'), node.end, ');'],
    ];
  }
  const finalizer = node.type === 'TryStatement' && node.finalizer;
  return childrenOf(node).flatMap((child) =>
    valueEdits(child, source, globals, keepsValue && child !== finalizer),
  );
}

/** A function that is found through `with` gets the scope as its `this`, which `const get = fetch` does not survive. */
function callEdits(node: AnyNode, isScoped: (name: string) => boolean, statementStart = -1): Edit[] {
  const start = node.type === 'ExpressionStatement' ? node.start : statementStart;
  const edits = childrenOf(node).flatMap((child) => callEdits(child, isScoped, start));
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return edits;
  const { callee } = node;
  if (!isScoped(callee.name)) return edits;
  // A statement that starts with a parenthesis would continue the line above it.
  const separator = callee.start === start ? '0, ' : '';
  return [[callee.start, callee.end, `${separator}(0, ${callee.name})`], ...edits];
}

/** Inside `with`, a `var` assigns to the scope's property of that name, so each lexical declaration becomes one. */
function declarationEdits({ body }: Program, lexicals: Map<string, boolean>): Edit[] {
  return body.flatMap((node): Edit[] => {
    const { start, end } = node;
    if (CONTROL_FLOW.test(node.type)) return [[start, start, `;${RUN}.value = void 0;`]];
    if (node.type === 'ClassDeclaration') {
      lexicals.set(node.id.name, false);
      return [
        [start, start, `var ${node.id.name} = `],
        [end, end, ';'],
      ];
    }
    if (node.type !== 'VariableDeclaration' || (node.kind !== 'let' && node.kind !== 'const')) return [];
    for (const name of node.declarations.flatMap(({ id }) => namesIn(id)))
      lexicals.set(name, node.kind === 'const');
    const bare = node.declarations.filter(({ init }) => !init);
    return [
      [start, start + node.kind.length, 'var'],
      ...bare.map(({ end }): Edit => [end, end, ' = void 0']),
    ];
  });
}

/** Throws a SyntaxError if the command is not JavaScript. `isDeclared` knows the names of earlier commands. */
export function rewriteCommand(command: string, isDeclared: (name: string) => boolean): RewrittenCommand {
  const source = withObjectInParentheses(command.trim());
  const program = parse(source, OPTIONS);
  const lexicals = new Map<string, boolean>();
  const globals: string[] = [];
  const declarations = declarationEdits(program, lexicals);
  const values = valueEdits(program, source, globals);
  const isScoped = (name: string) => lexicals.has(name) || globals.includes(name) || isDeclared(name);
  // Where edits meet, the one that closes a statement comes before those that open the next.
  const closes = ([, , text]: Edit) => Number(/^(\)?;| = void 0)$/.test(text));
  const edits = [...declarations, ...values, ...callEdits(program, isScoped)].sort(
    (a, b) => a[0] - b[0] || closes(b) - closes(a),
  );

  function edited(from: number, to: number): string {
    let text = '';
    let offset = from;
    for (const edit of edits) {
      const [start, end, replacement] = edit;
      const isInside = closes(edit) ? start > from && start <= to : start >= from && start < to;
      if (!isInside) continue;
      text += source.slice(offset, start) + replacement;
      offset = end;
    }
    return text + source.slice(offset, to);
  }

  // Functions are assigned first, as they are hoisted, and to globals, so that a later command can replace them.
  let hoisted = '';
  let rest = '';
  let offset = 0;
  for (const node of program.body) {
    if (node.type !== 'FunctionDeclaration') continue;
    globals.push(node.id.name);
    hoisted += `${node.id.name} = ${edited(node.start, node.end)};`;
    rest += `${edited(offset, node.start)};`;
    offset = node.end;
  }
  return { code: hoisted + rest + edited(offset, source.length), lexicals, globals };
}
