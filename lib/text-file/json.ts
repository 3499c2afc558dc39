import { InputError } from '../errors.ts'
import { decodeText, plainLines, type Bytes } from './decode.ts'

/**
 * Where JSON first goes wrong. Engines word their errors differently, and often give no position.
 * It does not recurse, so depth costs nothing.
 */
function firstFault(text: string): { at: number; expected: string } {
  const closers: string[] = []
  let at = 0
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = at
    const found = pattern.test(text)
    if (found) at = pattern.lastIndex
    return found
  }
  const next = (): string | undefined => (skip(/[ \t\n]*/y), text[at])
  const take = (char?: string): boolean => next() === char && !!++at
  const restOfString = (): boolean => {
    while (skip(/[ !#-[\]-\uffff]+|\\(["\\/bfnrt]|u[\da-fA-F]{4})/y));
    return skip(/"/y)
  }
  const fault = (expected: string): { at: number; expected: string } => ({ at, expected })
  const stringEnd = 'a closing quote or a valid escape'
  for (;;) {
    if (closers.at(-1) === '}') {
      if (!take('"')) return fault('a name in double quotes')
      if (!restOfString()) return fault(stringEnd)
      if (!take(':')) return fault('":"')
    }
    const closer = take('{') ? '}' : take('[') ? ']' : undefined
    if (closer) {
      if (!take(closer)) {
        closers.push(closer)
        continue
      }
    } else if (take('"')) {
      if (!restOfString()) return fault(stringEnd)
    } else if (!skip(/true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y)) return fault('a value')
    while (closers.length && take(closers.at(-1))) closers.pop()
    if (!closers.length) return (next(), fault('nothing more'))
    if (!take(',')) return fault(`"," or "${closers.at(-1)}"`)
  }
}

/** Parses JSON however it was saved. An error gives the line and column. */
export function parseJson(source: Bytes | string, name: string): unknown {
  const text = typeof source === 'string' ? plainLines(source) : decodeText(source, name)
  try {
    return JSON.parse(text)
  } catch {
    const { at, expected } = firstFault(text)
    let line = 1
    let lineStart = 0
    for (let end; (end = text.indexOf('\n', lineStart)) >= 0 && end < at; line++) lineStart = end + 1
    const [char] = text.slice(at, at + 2)
    throw new InputError(
      `${name}: line ${line}, column ${at - lineStart + 1} is not valid JSON: found ${char ? JSON.stringify(char) : 'the end'}, but expected ${expected}`,
      'invalid_json',
    )
  }
}
