import { parseArgs, type ParseArgsConfig } from 'node:util'
import { InputError, messageOf } from '../../lib/errors.ts'

/** What each sub-command's module exports. An `InputError` from `run` exits with 2, and any other with 1. */
export interface SubCommand {
  usage: string
  /** `signal` aborts on SIGINT or SIGTERM. */
  run(args: string[], signal: AbortSignal): Promise<void>
}

type Options = NonNullable<ParseArgsConfig['options']>
type Parsed<Flags extends Options> = ReturnType<typeof parseArgs<{ options: Flags; allowPositionals: true }>>

export function usageError(message: string): InputError {
  return new InputError(message, 'usage')
}

/** `positionals` names the arguments that must be there, as in `['MASH.json']`. */
export function parseFlags<Flags extends Options>(
  args: string[],
  options: Flags,
  positionals: readonly string[] = [],
): Parsed<Flags> {
  // Node takes the value in "--loudness -16" or "-o -odd.mp4" for a flag, unless "=" joins the two.
  const takesValue = new Map<string, string>(
    Object.entries(options)
      .filter(([, { type }]) => type === 'string')
      .flatMap(([name, { short }]) => [
        [`--${name}`, name] as const,
        [`-${short ?? `-${name}`}`, name] as const,
      ]),
  )
  const joined: string[] = []
  for (let index = 0; index < args.length; index++) {
    const [arg = '', next] = args.slice(index, index + 2)
    const name = joined.includes('--') ? undefined : takesValue.get(arg)
    if (name && next !== undefined && !next.startsWith('--')) joined.push(`--${name}=${args[++index]}`)
    else joined.push(arg)
  }
  let parsed: Parsed<Flags>
  try {
    parsed = parseArgs({ args: joined, options, allowPositionals: true })
  } catch (error) {
    throw usageError(messageOf(error).split(/\.\s/)[0] ?? '')
  }
  const missing = positionals[parsed.positionals.length]
  const extra = parsed.positionals[positionals.length]
  if (missing) throw usageError(`${missing} is missing`)
  if (extra !== undefined) throw usageError(`Unexpected argument '${extra}'`)
  return parsed
}

export function numberFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined
  const value = text.trim() ? Number(text) : NaN
  if (!Number.isFinite(value)) throw usageError(`--${name}: found "${text}", but expected a number`)
  return value
}
