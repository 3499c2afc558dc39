import { GraphError } from './errors.ts'
import { call, isFunctionName, symbol, type Operand, type Operation } from './expression.ts'

const constants: Partial<Record<string, number>> = { PI: Math.PI, E: Math.E, PHI: (1 + Math.sqrt(5)) / 2 }
const prefixes: Partial<Record<string, number>> = { u: 1e-6, m: 1e-3, k: 1e3, K: 1e3, M: 1e6, G: 1e9 }
/** FFmpeg's own limit. */
const deepest = 100

const apply = call as (name: Operation, ...operands: Operand[]) => Operand

/** Reads an expression in FFmpeg's syntax. Functions with state, such as `random` and `st`, are refused. */
export function parseExpression(text: string): Operand {
  const tokens =
    text.replace(/\s/g, '').match(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[umkKMG]?|[a-zA-Z_]\w*|[^]/g) ?? []
  let at = 0
  let depth = 0
  const fail = (problem = at < tokens.length ? `unexpected ${tokens[at]}` : 'it ends too soon'): never => {
    throw new GraphError(`Cannot read the expression ${JSON.stringify(text)}: ${problem}.`)
  }
  const take = <Token extends string>(...wanted: Token[]): Token | undefined =>
    wanted.includes(tokens[at] as Token) ? (tokens[at++] as Token) : undefined
  const negate = (value: Operand): Operand => (typeof value === 'number' ? -value : value.neg())

  function bracketed(): Operand[] {
    if (++depth > deepest) fail('it is nested too deeply')
    const list = [sum()]
    while (take(',')) list.push(sum())
    depth--
    return take(')') ? list : fail()
  }

  function primary(): Operand {
    if (take('(')) {
      const [inner, extra] = bracketed()
      return extra === undefined ? inner! : fail('unexpected ,')
    }
    const token = tokens[at] ?? ''
    if (!/^(\w|\.\d)/.test(token)) fail()
    at++
    if (/^[\d.]/.test(token)) return parseFloat(token) * (prefixes[token.at(-1)!] ?? 1)
    if (!take('(')) return Object.hasOwn(constants, token) ? constants[token]! : symbol(token)
    return isFunctionName(token)
      ? apply(token, ...bracketed())
      : fail(`the function ${token} is not supported`)
  }

  // In FFmpeg `^` groups to the left, and a leading sign applies to the whole power.
  function power(): Operand {
    const sign = take('+', '-')
    let value = primary()
    while (take('^')) value = call('pow', value, take('+', '-') === '-' ? negate(primary()) : primary())
    return sign === '-' ? negate(value) : value
  }

  function chain(operand: () => Operand, ...names: Operation[]): Operand {
    let value = operand()
    for (let name = take(...names); name; name = take(...names)) value = apply(name, value, operand())
    return value
  }

  const sum = (): Operand => chain(() => chain(power, '*', '/'), '+', '-')
  const result = sum()
  return at < tokens.length ? fail() : result
}
