import { compileParts, type Compiled } from '../graph/compile.ts'
import { GraphError } from '../graph/errors.ts'
import { joinShell } from '../graph/escape.ts'
import type { Graph } from '../graph/nodes.ts'
import { isList } from '../graph/options.ts'
import { FFmpegError } from './errors.ts'
import { prepare } from './invocation.ts'
import { captureSync, type CommandResult, type ProgramOptions } from './program.ts'
import { RunningCommand, type RunOptions } from './running-command.ts'
import { isTooOld, versionSync } from './version.ts'

/** A checked FFmpeg command that can be printed, and run any number of times. */
export class Command {
  readonly #compiled: Compiled

  /** Takes a graph, or arguments to pass on as they are. */
  constructor(source: Graph | readonly string[]) {
    if (isList(source)) {
      const args = [...source]
      this.#compiled = { global: args, filters: '', pipes: [], args: () => [...args] }
    } else this.#compiled = compileParts(source)
  }

  /** The arguments, without those that a run adds for its log and progress. */
  get args(): string[] {
    return this.#compiled.args()
  }

  /** Starts FFmpeg. Listen to the result's events, and await its `done`. */
  start(options: RunOptions = {}): RunningCommand {
    return new RunningCommand(this.#compiled, options)
  }

  run(options?: RunOptions): Promise<CommandResult> {
    return this.start(options).done
  }

  runSync(options: ProgramOptions = {}): CommandResult {
    if (this.#compiled.pipes.length) throw new GraphError('A command with streams cannot run synchronously.')
    const invocation = prepare(this.#compiled, options)
    try {
      return captureSync('ffmpeg', invocation.args, options)
    } catch (error) {
      throw (error instanceof FFmpegError && error.code === 'failed' && tooOldError(options)) || error
    } finally {
      invocation.dispose()
    }
  }

  /** The command, quoted for a POSIX shell. */
  toString(): string {
    return joinShell(['ffmpeg', ...this.args])
  }
}

function tooOldError(options: ProgramOptions): FFmpegError | undefined {
  try {
    versionSync(options)
  } catch (error) {
    if (isTooOld(error)) return error
  }
}
