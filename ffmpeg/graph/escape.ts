import { GraphError } from './errors.ts'

/** A number without an exponent, which FFmpeg's times cannot have. */
export function numberText(value: number): string {
  if (!Number.isFinite(value)) throw new GraphError(`Expected a finite number, but got ${value}.`)
  const [, sign = '', digits = '', rest = '', exponent] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(String(value)) ?? []
  if (!exponent) return String(value)
  const shift = Number(exponent)
  return sign + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${digits}${rest}` : digits + rest.padEnd(shift, '0'))
}

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A filter option's value, escaped twice: FFmpeg unescapes the graph, and then each filter's options. */
export function escapeFilterValue(value: string, positional: boolean): string {
  let text = value.replace(/[\\':]|^\s|\s$/g, '\\$&')
  // Without a name, `a=b` would be read as one, and nothing at all would be skipped.
  if (positional) text = text.replace(/^([\w\s./\\-]*)=/, '$1\\=') || "''"
  return /[\\'[\],;\s]/.test(text) ? quote(text) : text
}

/** A path that FFmpeg takes neither for an option nor for a protocol. */
export function escapePath(path: string): string {
  return /^(-|[a-z\d+.-]*:|subfile,)/i.test(path) ? `file:${path}` : path
}

/** Arguments as one line for a POSIX shell. */
export function joinShell(args: readonly string[]): string {
  return args.map((arg) => (/^[\w@%+=:,./-]+$/.test(arg) ? arg : quote(arg))).join(' ')
}

/** The words of a POSIX shell's line. Quotes and backslashes count; nothing is expanded. */
export function splitShell(line: string): string[] {
  const words: string[] = []
  let word: string | undefined
  const part =
    /([ \t\r\n]+)|\\\r?\n|\\([^])|'([^']*)'|"((?:[^"\\]+(?=["\\])|\\[^])*)"|([^ \t\r\n'"\\]+)|([^])/g
  for (const [, space, escaped, single, double, plain, stray] of line.matchAll(part)) {
    if (stray) throw new GraphError(`The command line has an unfinished ${stray}.`)
    const text = escaped ?? single ?? plain ?? double?.replace(/\\\n|\\([$`"\\])/g, '$1')
    if (text !== undefined) word = (word ?? '') + text
    else if (space && word !== undefined) {
      words.push(word)
      word = undefined
    }
  }
  return word === undefined ? words : [...words, word]
}
