export type LogLevel = 'panic' | 'fatal' | 'error' | 'warning' | 'info' | 'verbose' | 'debug' | 'trace'

const tagged = /^((?:\[[^\]]* @ [^\]]*\] )*)\[(panic|fatal|error|warning|info|verbose|debug|trace)\] ?/
const keptCharacters = 256 * 1024
const keptErrors = 4

/** Lines that follow any failure and explain none. */
const boilerplate =
  /^(Conversion failed|Error (re)?initializing (complex )?filters|Error initializing filter '|Failed to inject frame|Error while processing the decoded data|Last message repeated|Terminating thread|Task finished with error|Error marking filters as finished|Nothing was written into output)/

/** Failures after which some versions still exit with 0. */
const unreported = /^(Error writing trailer|Error closing file|File .* already exists\. Exiting)/

/** Reads what FFmpeg prints under `-loglevel level+…`, and keeps a bounded part of it. */
export class Log {
  /** Whether an output is known to be incomplete, whatever the exit code. */
  failed = false
  #text = ''
  #partial = ''
  #level: LogLevel = 'info'
  #errors: string[] = []

  constructor(private readonly onLine?: (line: string, level: LogLevel) => void) {}

  write(chunk: string): this {
    const lines = (this.#partial + chunk).split(/\r?\n|\r(?!$)/)
    this.#partial = lines.pop()!.slice(-keptCharacters)
    for (const line of lines) this.#add(line)
    return this
  }

  end(): this {
    return this.#partial ? this.write('\n') : this
  }

  get text(): string {
    return this.#text.slice(-keptCharacters)
  }

  /** The last few errors. FFmpeg's very last line is seldom the cause: that comes just before. */
  get reason(): string {
    return this.#errors.join('; ') || (this.#text.trim().split('\n').at(-1) ?? '')
  }

  #add(raw: string): void {
    const match = tagged.exec(raw)
    // Only the first line of a message has a level.
    if (match) this.#level = match[2] as LogLevel
    const line = raw.replace(tagged, '$1')
    this.#text += `${line}\n`
    if (this.#text.length > 2 * keptCharacters) this.#text = this.text
    if (this.#level === 'error' || this.#level === 'fatal' || this.#level === 'panic') this.#addError(line)
    this.onLine?.(line, this.#level)
  }

  #addError(line: string): void {
    const message = line.replace(/\[[^\]]* @ [^\]]*\] /g, '').trim()
    this.failed ||= unreported.test(message)
    if (!message || boilerplate.test(message)) return
    const source = /\[(?:Parsed_(\w+?)_\d+|([^\]]+?)) @ [^\]]*\] (?!\[)/.exec(line)
    const name = source?.[1] ?? source?.[2]
    const error =
      (name && name !== 'NULL' && name !== 'AVFilterGraph' ? `${name}: ` : '') +
      message.replace(/(\.| --)$/, '').slice(0, 500)
    this.#errors = [...this.#errors.filter((other) => other !== error), error].slice(-keptErrors)
  }
}
