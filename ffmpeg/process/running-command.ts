import type { ChildProcess } from 'node:child_process'
import { EventEmitter } from 'node:events'
import type { Duplex, Writable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { firstPipe, type Compiled } from '../graph/compile.ts'
import { CodecDataReader, type CodecData } from './codec-data.ts'

import { expectedDuration } from './expected-duration.ts'
import { prepare, type Invocation } from './invocation.ts'
import { Log, type LogLevel } from './log.ts'
import { drain, feed, type Pipe } from './pipes.ts'
import {
  after,
  exitError,
  kill,
  launch,
  stallError,
  startError,
  timeoutError,
  type AsyncProgramOptions,
  type CommandResult,
} from './program.ts'
import { progressReader, type Progress } from './progress.ts'
import { isTooOld, version } from './version.ts'

export interface RunOptions extends AsyncProgramOptions {
  /** Milliseconds without a frame, byte or second of progress after which FFmpeg is killed. */
  readonly stallTimeout?: number
  /** The output's length in seconds, for a progress event's `fraction` where the graph does not tell it. */
  readonly duration?: number
  /** Output streams that are left open when FFmpeg is done. */
  readonly keepOpen?: readonly Writable[]
}

export interface CommandEvents {
  start: [process: { pid: number; args: readonly string[] }]
  codecData: [data: CodecData]
  progress: [progress: Progress]
  log: [line: string, level: LogLevel]
  end: [result: CommandResult]
  error: [error: unknown]
}

/** One FFmpeg process. It emits either `end` or `error`, once, after the process is gone. */
export class RunningCommand extends EventEmitter<CommandEvents> {
  /** Settles with `end` or `error`. */
  readonly done: Promise<CommandResult>
  #child?: ChildProcess
  #args: readonly string[] = []
  #pipes: Pipe[] = []
  #failure?: { error: unknown }
  #stopped = false
  #stallTimer?: NodeJS.Timeout
  #duration?: number
  #reports?: Promise<void>
  #summary? = new CodecDataReader()
  readonly #log = new Log((line, level) => {
    this.#summary?.read(line)
    this.#tell('log', line, level)
  })

  constructor(
    private readonly compiled: Compiled,
    options: RunOptions,
  ) {
    super()
    this.#duration = options.duration
    this.done = this.#run(compiled, options)
    this.done.then(
      (result) => this.emit('end', result),
      (error: unknown) => this.listenerCount('error') && this.emit('error', error),
    )
  }

  /** Undefined if the process could not be started. */
  get pid(): number | undefined {
    return this.#child?.pid
  }

  /** Asks FFmpeg to stop early and leave playable files. To give up on them, abort the signal instead. */
  stop(): void {
    this.#stopped = true
    if (this.pid !== undefined) this.#child?.kill('SIGINT')
  }

  async #run(compiled: Compiled, options: RunOptions): Promise<CommandResult> {
    const { signal, timeout } = options
    const abort = (): void => this.#fail(signal?.reason)
    const timer = after(timeout, () => this.#fail(timeoutError('ffmpeg', timeout!, this.#args, this.#log)))
    let invocation: Invocation | undefined
    signal?.addEventListener('abort', abort)
    try {
      try {
        signal?.throwIfAborted()
        invocation = prepare(compiled, options)
        const progressPipe = firstPipe + compiled.pipes.length
        this.#args = ['-progress', `pipe:${progressPipe}`, ...invocation.args]
        this.#child = launch('ffmpeg', this.#args, options, [
          'ignore',
          ...Array<'pipe'>(progressPipe).fill('pipe'),
        ])
      } finally {
        this.#connect(compiled, options)
      }
      const stdout = await this.#watch(this.#child, options)
      await Promise.all(this.#pipes.map((pipe) => pipe.finish()))
      return { stdout, log: this.#log.text }
    } catch (error) {
      this.#fail(error)
      throw this.#failure!.error
    } finally {
      clearTimeout(timer)
      signal?.removeEventListener('abort', abort)
      invocation?.dispose()
    }
  }

  #connect(compiled: Compiled, { keepOpen = [] }: RunOptions): void {
    const hooks = {
      active: () => void this.#stallTimer?.refresh(),
      fail: (error: unknown) => this.#fail(error),
    }
    this.#pipes = compiled.pipes.map((node, at) => {
      const socket = this.#child?.stdio?.[firstPipe + at] as Duplex | undefined
      if (node.kind === 'input') return feed(node.source as AsyncIterable<Uint8Array>, socket, hooks)
      return drain(socket, node.target as Writable, keepOpen.includes(node.target as Writable), hooks)
    })
  }

  /** Resolves to stdout once the process has ended well. */
  async #watch(child: ChildProcess, options: RunOptions): Promise<Buffer> {
    const stdout: Buffer[] = []
    child.on('error', (error) => this.#fail(startError('ffmpeg', options, error)))
    child.on('spawn', () => this.#tell('start', { pid: child.pid!, args: this.#args }))
    child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk))
    child.stderr?.setEncoding('utf8').on('data', (chunk: string) => this.#log.write(chunk))
    this.#watchProgress(child.stdio?.at(-1) as Duplex | undefined, options)
    await new Promise((resolve) => child.once('close', resolve))
    clearTimeout(this.#stallTimer)
    this.#stallTimer = undefined
    this.#log.end()
    await this.#reports
    if (this.#failure) throw this.#failure.error
    // FFmpeg exits with 255 when it has stopped on a signal and finished its files.
    if (!this.#log.failed && (child.exitCode === 0 || (this.#stopped && child.exitCode === 255)))
      return Buffer.concat(stdout)
    // The version is asked for only now, so that a good run costs one process.
    const problem = await version(options).catch((error: unknown) => error)
    throw isTooOld(problem)
      ? problem
      : exitError('ffmpeg', this.#args, this.#log, child.exitCode, child.signalCode)
  }

  #watchProgress(socket: Duplex | undefined, { stallTimeout }: RunOptions): void {
    this.#stallTimer = after(stallTimeout, () => {
      if (this.#pipes.some((pipe) => pipe.blocked())) return void this.#stallTimer?.refresh()
      this.#fail(stallError('ffmpeg', stallTimeout!, this.#args, this.#log))
    })
    let position = ''
    const read = progressReader((progress) => {
      // From version 7 the reports go on while the work is stuck, so only a change counts.
      const now = [progress.time, progress.frame, progress.size, progress.dropped].join()
      if (now !== position) this.#stallTimer?.refresh()
      position = now
      this.#reports = (this.#reports ?? this.#tellCodecData()).then(() => {
        const fraction = progress.last ? 1 : this.#duration && Math.min(1, progress.time / this.#duration)
        this.#tell('progress', { ...progress, fraction })
      })
    })
    socket
      ?.setEncoding('utf8')
      .on('data', read)
      .on('error', (error) => this.#fail(error))
  }

  /** The summary is complete by the first report, but comes through another pipe, which is read first. */
  async #tellCodecData(): Promise<void> {
    await nextTurn()
    await nextTurn()
    const { data } = this.#summary!
    const { context } = this.compiled
    this.#summary = undefined
    if (context && this.listenerCount('progress')) this.#duration ??= expectedDuration(context, data)
    if (data.outputs.length) this.#tell('codecData', data)
  }

  /** A listener that throws fails the run, and not the whole program. */
  #tell<Name extends keyof CommandEvents>(name: Name, ...values: CommandEvents[Name]): void {
    try {
      ;(this as EventEmitter).emit(name, ...values)
    } catch (error) {
      this.#fail(error)
    }
  }

  #fail(error: unknown): void {
    this.#failure ??= { error }

    for (const pipe of this.#pipes) pipe.abandon()
    if (this.#child) kill(this.#child)
  }
}
