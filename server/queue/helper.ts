// The server runs no job itself. Painting would stall its requests, and a crash in a codec would end them.
import { fork, type ChildProcess } from 'node:child_process'
import { getPriority, setPriority } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { removeAll } from '../store/files.ts'
import { errorOf, JobError, type Failure } from './failure.ts'
import type { Job, JobKind, JobOf, JobOptions, JobResults, Runner } from './jobs.ts'
import type { Log } from './log.ts'
import { scratchFolder } from './scratch.ts'
import type { JobSettings } from './settings.ts'

export type ToHelper =
  { settings: JobSettings; scratch: string } | { id: number; job: Job } | { cancel: number }
export type FromHelper = { id: number } & ({ progress: number } | { result: unknown } | { failure: Failure })

export interface HelperSettings extends JobSettings {
  /** How far below the server's the helper's priority is, from 0 to 19. */
  niceness: number
}

interface Call {
  onProgress: (progress: number) => void
  resolve: (result: unknown) => void
  reject: (error: Error) => void
}

interface Child {
  process: ChildProcess
  calls: Map<number, Call>
  /** Settles when the process has ended and its files are gone. */
  ended: Promise<void>
}

const crashed = 'process_crashed'
/** The milliseconds that a busy helper gets to stop a job, or to end. */
const patience = 3000

/** Runs jobs in a child process, which starts at the first job and again after a crash. */
export class Helper implements Runner {
  private child: Child | undefined
  private lastId = 0

  constructor(
    private readonly cli: string,
    private readonly settings: HelperSettings,
    private readonly log: Log,
  ) {}

  private start(): Child {
    const { settings } = this
    const scratch = scratchFolder(settings.data, 'server')
    const calls = new Map<number, Call>()
    // Not detached: Linux shares time equally between sessions, whatever their priorities.
    const child = fork(this.cli, ['worker', '--helper'], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
    try {
      if (child.pid) setPriority(child.pid, Math.min(19, getPriority() + settings.niceness))
    } catch (err) {
      this.log.warn({ err }, "the helper's priority could not be lowered")
    }
    child.on('message', (message: FromHelper) => {
      const call = calls.get(message.id)
      if ('progress' in message) call?.onProgress(message.progress)
      else if ('result' in message) call?.resolve(message.result)
      else call?.reject(errorOf(message.failure))
    })
    const ended = new Promise<string>((resolve) => {
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`))
      child.on('error', (error) => child.pid === undefined && resolve(error.message))
    }).then(async (reason) => {
      await removeAll(scratch).catch(() => undefined)
      this.child = undefined
      if (calls.size) this.log.error({ reason }, 'the helper process ended')
      for (const call of calls.values())
        call.reject(new JobError(`The process that ran the job ended (${reason})`, crashed))
    })
    child.send({ settings, scratch } satisfies ToHelper)
    return { process: child, calls, ended }
  }

  private async call(job: Job, { signal, onProgress }: JobOptions): Promise<unknown> {
    signal.throwIfAborted()
    const { process, calls } = (this.child ??= this.start())
    const id = ++this.lastId
    let timer: NodeJS.Timeout | undefined
    const cancel = (): void => {
      process.send({ cancel: id } satisfies ToHelper)
      timer = setTimeout(() => calls.get(id)?.reject(new Error('Cancelled')), patience)
    }
    signal.addEventListener('abort', cancel)
    try {
      return await new Promise((resolve, reject) => {
        calls.set(id, { onProgress, resolve, reject })
        process.send({ id, job } satisfies ToHelper)
      })
    } finally {
      clearTimeout(timer)
      calls.delete(id)
      signal.removeEventListener('abort', cancel)
    }
  }

  /** A crash takes innocent jobs with it, so each gets further tries. */
  async run<Kind extends JobKind>(job: JobOf<Kind>, options: JobOptions): Promise<JobResults[Kind]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return (await this.call(job, options)) as JobResults[Kind]
      } catch (error) {
        // Ctrl+C reaches FFmpeg too. The server must hear of it first, or the job would count as failed.
        await setImmediate()
        options.signal.throwIfAborted()
        if (!(error instanceof JobError && error.code === crashed) || attempt >= this.settings.attempts)
          throw error
      }
    }
  }

  async close(): Promise<void> {
    if (!this.child) return
    const { process, ended } = this.child
    if (process.connected) process.disconnect()
    const timer = setTimeout(() => process.kill('SIGKILL'), patience)
    await ended
    clearTimeout(timer)
  }
}
