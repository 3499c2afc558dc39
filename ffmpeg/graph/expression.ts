import { GraphError } from './errors.ts'
import { numberText } from './escape.ts'

export type Operand = Expression | number
export type Values = Readonly<Record<string, Operand | undefined>>

/** FFmpeg's functions that have no state, as it computes them. */
const functions = {
  abs: Math.abs,
  acos: Math.acos,
  asin: Math.asin,
  atan: Math.atan,
  atan2: Math.atan2,
  between: (x: number, low: number, high: number) => Number(x >= low && x <= high),
  ceil: Math.ceil,
  clip: (x: number, low: number, high: number) => (low > high ? NaN : Math.min(Math.max(x, low), high)),
  cos: Math.cos,
  eq: (a: number, b: number) => Number(a === b),
  exp: Math.exp,
  floor: Math.floor,
  gt: (a: number, b: number) => Number(a > b),
  gte: (a: number, b: number) => Number(a >= b),
  hypot: (a: number, b: number) => Math.hypot(a, b),
  if: (test: number, yes: number, no: number = 0) => (test !== 0 ? yes : no),
  ifnot: (test: number, yes: number, no: number = 0) => (test === 0 ? yes : no),
  lerp: (from: number, to: number, amount: number) => from + (to - from) * amount,
  log: Math.log,
  lt: (a: number, b: number) => Number(a < b),
  lte: (a: number, b: number) => Number(a <= b),
  max: (a: number, b: number) => (a > b ? a : b),
  min: (a: number, b: number) => (a < b ? a : b),
  mod: (a: number, b: number) => a - Math.floor(a / b) * b,
  not: (x: number) => Number(x === 0),
  pow: Math.pow,
  round: (x: number) => Math.sign(x) * Math.round(Math.abs(x)),
  sgn: Math.sign,
  sin: Math.sin,
  sqrt: Math.sqrt,
  tan: Math.tan,
  trunc: Math.trunc,
}

const operators = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  neg: (x: number) => -x,
}

export type FunctionName = keyof typeof functions
export type Operation = FunctionName | keyof typeof operators
type Operands<Numbers> = { [Index in keyof Numbers]: Operand }

const operations: Record<Operation, (...numbers: number[]) => number> = { ...functions, ...operators }
const precedence: Partial<Record<string, number>> = { '+': 1, '-': 1, '*': 2, '/': 2, neg: 0 }

/** Arithmetic on symbols, to be worked out here when they are known, or printed for FFmpeg to work out. */
export class Expression {
  /** A symbol has a name and no operands. */
  constructor(
    readonly name: string,
    readonly operands: readonly Operand[] = [],
  ) {
    Object.freeze(operands)
    Object.freeze(this)
  }

  add(other: Operand): Expression {
    return new Expression('+', [this, other])
  }
  sub(other: Operand): Expression {
    return new Expression('-', [this, other])
  }
  mul(other: Operand): Expression {
    return new Expression('*', [this, other])
  }
  div(other: Operand): Expression {
    return new Expression('/', [this, other])
  }
  floorDiv(other: Operand): Expression {
    return call('floor', this.div(other))
  }
  mod(other: Operand): Expression {
    return call('mod', this, other)
  }
  pow(other: Operand): Expression {
    return call('pow', this, other)
  }
  neg(): Expression {
    return new Expression('neg', [this])
  }
  abs(): Expression {
    return call('abs', this)
  }

  /** The symbols that still need a value. */
  keys(): Set<string> {
    const keys = new Set<string>()
    this.fold(({ name, operands }) => operands.length || keys.add(name))
    return keys
  }

  ready(): boolean {
    return this.keys().size === 0
  }

  /** Puts in the values given and works out what it can: a number, if no symbol is left. */
  partial(values: Values): Operand {
    return this.fold<Operand>((part, operands) => {
      if (!operands.length) return (Object.hasOwn(values, part.name) ? values[part.name] : part) ?? part
      return operands.every((operand) => typeof operand === 'number')
        ? operations[part.name as Operation](...operands)
        : new Expression(part.name, operands)
    })
  }

  eval(values: Readonly<Record<string, number | undefined>> = {}): number {
    const result = this.partial(values)
    if (typeof result === 'number') return result
    throw new GraphError(`The expression needs a value for ${[...result.keys()].join(', ')}.`)
  }

  /** The expression in FFmpeg's syntax. */
  toString(): string {
    return this.fold<string>(({ name, operands }, parts) => {
      const texts = parts.map((part) => (typeof part === 'number' ? numberText(part) : part))
      const own = precedence[name]
      if (!operands.length) return name
      if (own === undefined) return `${name}(${texts.join(',')})`
      const wrapped = (index: number, least: number): string =>
        binding(operands[index]!) < least ? `(${texts[index]})` : texts[index]!
      return name === 'neg' ? `-${wrapped(0, 3)}` : wrapped(0, own) + name + wrapped(1, own + 1)
    }) as string
  }

  /** Visits operands first, and without recursion: a sum of many terms is as deep as it is long. */
  private fold<Result>(visit: (part: Expression, operands: (Result | number)[]) => Result): Result | number {
    const results = new Map<Operand, Result>()
    const waits = (operand: Operand): operand is Expression =>
      typeof operand !== 'number' && !results.has(operand)
    const resultOf = (operand: Operand): Result | number => results.get(operand) ?? (operand as number)
    const stack: Expression[] = [this]
    for (let part = stack.at(-1); part; part = stack.at(-1)) {
      const next = part.operands.find(waits)
      if (next) stack.push(next)
      else results.set(stack.pop()!, visit(part, part.operands.map(resultOf)))
    }
    return resultOf(this)
  }
}

function binding(operand: Operand): number {
  if (typeof operand === 'number') return operand < 0 ? 0 : 3
  return operand.operands.length ? (precedence[operand.name] ?? 3) : 3
}

export function isFunctionName(name: string): name is FunctionName {
  return Object.hasOwn(functions, name)
}

/** A variable: one of FFmpeg's, such as `t` or `iw`, or your own to fill in with `partial`. */
export function symbol(name: string): Expression {
  if (!/^[a-z_]\w*$/i.test(name)) throw new GraphError(`${JSON.stringify(name)} cannot name a symbol.`)
  return new Expression(name)
}

/** One of FFmpeg's functions or operators: `call('between', t, 5, 15)`, `call('-', 1, t)`. */
export function call<Name extends Operation>(
  name: Name,
  ...operands: Operands<Parameters<(typeof functions & typeof operators)[Name]>>
): Expression {
  if (!Object.hasOwn(operations, name)) throw new GraphError(`There is no function ${JSON.stringify(name)}.`)
  const given = (operands as (Operand | undefined)[]).filter((operand) => operand !== undefined)
  const least = operations[name].length
  const most = name.startsWith('if') ? 3 : least
  if (given.length < least || given.length > most)
    throw new GraphError(`${name} takes ${least} operands, but got ${given.length}.`)
  return new Expression(name, given)
}
