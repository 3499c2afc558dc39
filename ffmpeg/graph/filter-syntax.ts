import { GraphError } from './errors.ts'
import type { FilterOption } from './options.ts'

/** A filter as it is written, before its labels are followed. */
export interface WrittenFilter {
  readonly name: string
  readonly options: readonly FilterOption[]
  readonly inputLabels: readonly string[]
  readonly outputLabels: readonly string[]
  /** Whether a comma joins it to the next. */
  readonly continues: boolean
}

const isSpace = (character: string | undefined): boolean =>
  character !== undefined && ' \n\t\r'.includes(character)

class Scanner {
  at = 0
  constructor(readonly text: string) {}

  get ended(): boolean {
    return this.at >= this.text.length
  }

  skipSpace(): void {
    while (isSpace(this.text[this.at])) this.at++
  }

  take(character: string): boolean {
    this.skipSpace()
    if (this.text[this.at] !== character) return false
    this.at++
    return true
  }

  /** Removes one level of quotes and backslashes, as FFmpeg's `av_get_token` does. */
  token(stops: string): string {
    this.skipSpace()
    let token = ''
    let kept = 0
    while (!this.ended && !stops.includes(this.text[this.at]!)) {
      const character = this.text[this.at++]!
      if (character === "'") {
        const end = this.text.indexOf("'", this.at)
        token += this.text.slice(this.at, end < 0 ? undefined : end)
        this.at = end < 0 ? this.text.length : end + 1
      } else token += character === '\\' && !this.ended ? this.text[this.at++] : character
      if (!isSpace(character)) kept = token.length
    }
    return token.slice(0, kept)
  }

  labels(): string[] {
    const labels = []
    while (this.take('[')) {
      labels.push(this.token(']'))
      if (!labels.at(-1) || !this.take(']')) this.fail('a label and ]')
    }
    return labels
  }

  fail(expected: string): never {
    const found = this.ended ? 'its end' : JSON.stringify(this.text.slice(this.at, this.at + 20))
    throw new GraphError(
      `Expected ${expected} at character ${this.at + 1} of the filter graph, but found ${found}.`,
    )
  }
}

function readOptions(text: string): readonly FilterOption[] {
  const scanner = new Scanner(text)
  const named = /[ \n\t\r]*([\w./-]+)[ \n\t\r]*=/y
  const options: FilterOption[] = []
  while (!scanner.ended) {
    named.lastIndex = scanner.at
    const name = named.exec(text)?.[1]
    if (name) scanner.at = named.lastIndex
    options.push(Object.freeze([name, scanner.token(':')] as const))
    scanner.take(':')
  }
  return Object.freeze(options)
}

export function readFilters(text: string): WrittenFilter[] {
  const scanner = new Scanner(text)
  const filters: WrittenFilter[] = []
  for (scanner.skipSpace(); !scanner.ended || filters.at(-1)?.continues; scanner.skipSpace()) {
    const inputLabels = scanner.labels()
    const name = scanner.token('=,;[') || scanner.fail("a filter's name")
    if (name === 'sws_flags')
      throw new GraphError('sws_flags is not supported. Give each scale filter its flags.')
    const options = readOptions(scanner.take('=') ? scanner.token('[],;') : '')
    const outputLabels = scanner.labels()
    const continues = scanner.take(',')
    if (!continues && !scanner.take(';') && !scanner.ended) scanner.fail(', or ;')
    filters.push({ name, options, inputLabels, outputLabels, continues })
  }
  return filters
}
