import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Compiled } from '../graph/compile.ts'
import { versionSync, type Installation } from './version.ts'

/** Windows allows 32,767 characters in a whole command line, and Linux 131,072 in one argument. */
const longestInlineGraph = 16_000

/** The arguments of one run, and the script file that they may name. */
export interface Invocation {
  readonly args: string[]
  dispose(): void
}

/** Errors are told from other lines by their level, so a log level of the caller's must print it too. */
function withDefaults(args: string[], options: readonly string[]): string[] {
  const has = (name: string): boolean => options.includes(name)
  const levelled = args.map((arg, at) =>
    at < options.length && /^-(v|loglevel)$/.test(args[at - 1] ?? '') && !arg.includes('level')
      ? `level+${arg}`
      : arg,
  )
  return [
    ...(has('-nohide_banner') ? [] : ['-hide_banner']),
    '-nostdin',
    '-nostats',
    ...(has('-n') || has('-y') || has('-noy') ? [] : ['-y']),
    ...(has('-v') || has('-loglevel') ? [] : ['-loglevel', 'level+info']),
    ...levelled,
  ]
}

export function prepare(compiled: Compiled, installation: Installation): Invocation {
  if (compiled.filters.length <= longestInlineGraph)
    return { args: withDefaults(compiled.args(), compiled.global), dispose() {} }
  const { major } = versionSync(installation)
  const folder = mkdtempSync(join(tmpdir(), 'filter-graph-'))
  const path = join(folder, 'graph.txt')
  const dispose = (): void => rmSync(folder, { recursive: true, force: true })
  try {
    writeFileSync(path, compiled.filters)
  } catch (error) {
    dispose()
    throw error
  }
  return { args: withDefaults(compiled.args({ path, major }), compiled.global), dispose }
}
