import { spawn, spawnSync, type ChildProcess, type StdioOptions } from 'node:child_process'
import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { FFmpegError } from './errors.ts'
import { Log } from './log.ts'
import { endWithParent } from './reaper.ts'

export type Program = 'ffmpeg' | 'ffprobe'

export interface ProgramOptions {
  /** The program's path. By default FFMPEG_PATH or FFPROBE_PATH, and then the PATH. */
  readonly executable?: string
  readonly cwd?: string
  readonly env?: Readonly<Record<string, string | undefined>>
  /** Milliseconds after which the process is killed. */
  readonly timeout?: number
}

export interface AsyncProgramOptions extends ProgramOptions {
  /** Kills the process. The promise rejects with the signal's reason once the process is gone. */
  readonly signal?: AbortSignal
}

export interface CommandResult {
  /** What went to `{ url: 'pipe:1' }`. */
  readonly stdout: Buffer
  /** The last 256 KB of the log. */
  readonly log: string
}

const titles = { ffmpeg: 'FFmpeg', ffprobe: 'ffprobe' }

export function executableOf(program: Program, { executable }: ProgramOptions = {}): string {
  const { FFMPEG_PATH: ffmpeg, FFPROBE_PATH: ffprobe } = process.env
  if (executable) return executable
  if (program === 'ffmpeg') return ffmpeg || program
  if (ffprobe || !ffmpeg) return ffprobe || program
  const beside = join(dirname(ffmpeg), basename(ffmpeg).replace('ffmpeg', program))
  return basename(ffmpeg).includes('ffmpeg') && existsSync(beside) ? beside : program
}

export function startError(
  program: Program,
  options: ProgramOptions,
  cause: NodeJS.ErrnoException,
): FFmpegError {
  const title = titles[program]
  if (options.cwd && !existsSync(options.cwd))
    return new FFmpegError('failed', `${title} cannot run in ${options.cwd}: there is no such folder.`, {
      cause,
    })
  if (cause.code !== 'ENOENT' && cause.code !== 'EACCES')
    return new FFmpegError('failed', `${title} could not be started: ${cause.message}`, { cause })
  const problem = cause.code === 'ENOENT' ? 'was not found' : 'may not be run'
  const advice = `Install FFmpeg 5.1 or later, or set ${program.toUpperCase()}_PATH to the program's path.`
  return new FFmpegError(
    'missing',
    `${title} ${problem} (tried "${executableOf(program, options)}"). ${advice}`,
    { cause },
  )
}

export function timeoutError(
  program: Program,
  timeout: number,
  args: readonly string[],
  log: Log,
): FFmpegError {
  const message = `${titles[program]} did not finish within ${timeout / 1000} s.`
  return new FFmpegError('timeout', message, { args, log: log.text })
}

export function exitError(
  program: Program,
  args: readonly string[],
  log: Log,
  exitCode: number | null,
  signal: string | null,
): FFmpegError {
  const reason = signal
    ? `was ended by ${signal}${signal === 'SIGKILL' ? ', perhaps for lack of memory' : ''}.`
    : `failed: ${log.reason || `exit code ${exitCode}`}`
  return new FFmpegError('failed', `${titles[program]} ${reason}`, { args, log: log.text, exitCode, signal })
}

/** A timer that takes 0, undefined and Infinity for never. Node would fire those at once. */
export function after(milliseconds: number | undefined, action: () => void): NodeJS.Timeout | undefined {
  return milliseconds && milliseconds < 2 ** 31 ? setTimeout(action, milliseconds) : undefined
}

export function launch(
  program: Program,
  args: readonly string[],
  options: ProgramOptions,
  stdio: StdioOptions,
): ChildProcess {
  const child = spawn(executableOf(program, options), args, { ...spawnOptions(options), stdio })
  endWithParent(child)
  return child
}

export function kill(child: ChildProcess): void {
  if (child.pid !== undefined) child.kill('SIGKILL')
  // If the executable is a wrapper script, its child could hold these open for ever.
  for (const stream of child.stdio ?? []) stream?.destroy()
}

function spawnOptions({ cwd, env = process.env }: ProgramOptions): {
  cwd?: string
  env: NodeJS.ProcessEnv
  windowsHide: true
} {
  return { cwd, env: { ...env, AV_LOG_FORCE_NOCOLOR: '1' }, windowsHide: true }
}

export interface CaptureOptions extends AsyncProgramOptions {
  /** Milliseconds without output after which the process is killed. */
  readonly stallTimeout?: number
}

export function stallError(
  program: Program,
  timeout: number,
  args: readonly string[],
  log: Log,
): FFmpegError {
  const message = `${titles[program]} made no progress for ${timeout / 1000} s and was stopped.`
  return new FFmpegError('stalled', message, { args, log: log.text })
}

/** Runs a program that has only an answer to print. With `read`, the answer is passed on and not kept. */
export async function capture(
  program: Program,
  args: readonly string[],
  options: CaptureOptions = {},
  read?: (text: string) => void,
): Promise<CommandResult> {
  const { signal, timeout, stallTimeout } = options
  signal?.throwIfAborted()
  const child = launch(program, args, options, ['ignore', 'pipe', 'pipe'])
  const chunks: Buffer[] = []
  const log = new Log()
  let failure: { error: unknown } | undefined
  const fail = (error: unknown): void => {
    failure ??= { error }
    kill(child)
  }
  const abort = (): void => fail(signal?.reason)
  const timer = after(timeout, () => fail(timeoutError(program, timeout!, args, log)))
  const stallTimer = after(stallTimeout, () => fail(stallError(program, stallTimeout!, args, log)))
  signal?.addEventListener('abort', abort)
  child.on('error', (error) => fail(startError(program, options, error)))
  if (read) child.stdout?.setEncoding('utf8')
  child.stdout?.on('data', (chunk: Buffer | string) => {
    stallTimer?.refresh()
    try {
      if (typeof chunk === 'string') read?.(chunk)
      else chunks.push(chunk)
    } catch (error) {
      fail(error)
    }
  })
  child.stderr?.setEncoding('utf8').on('data', (chunk: string) => log.write(chunk))
  await new Promise((resolve) => child.once('close', resolve))
  clearTimeout(timer)
  clearTimeout(stallTimer)
  signal?.removeEventListener('abort', abort)
  if (failure) throw failure.error
  if (child.exitCode !== 0) throw exitError(program, args, log.end(), child.exitCode, child.signalCode)
  return { stdout: Buffer.concat(chunks), log: log.end().text }
}

export function captureSync(
  program: Program,
  args: readonly string[],
  options: ProgramOptions = {},
): CommandResult {
  const { timeout } = options
  const { error, status, signal, stdout, stderr } = spawnSync(executableOf(program, options), args, {
    ...spawnOptions(options),
    timeout: timeout && timeout < 2 ** 31 ? Math.ceil(timeout) : undefined,
    killSignal: 'SIGKILL',
    maxBuffer: Infinity,
  })
  const log = new Log().write(String(stderr ?? '')).end()
  if (error && 'code' in error && error.code === 'ETIMEDOUT') throw timeoutError(program, timeout!, args, log)
  if (error) throw startError(program, options, error)
  if (status !== 0 || log.failed) throw exitError(program, args, log, status, signal)
  return { stdout, log: log.text }
}

const answers = new Map<string, string>()
const pending = new Map<string, Promise<string>>()
const answerKey = (args: readonly string[], options: ProgramOptions): string =>
  JSON.stringify([executableOf('ffmpeg', options), args])

/** What FFmpeg says of itself. Each question is asked once. */
export async function ask(args: readonly string[], options: ProgramOptions = {}): Promise<string> {
  const key = answerKey(args, options)
  if (!answers.has(key)) {
    const { executable, env } = options
    if (!pending.has(key))
      pending.set(
        key,
        capture('ffmpeg', args, { executable, env }).then(({ stdout }) => String(stdout)),
      )
    answers.set(key, await pending.get(key)!.finally(() => pending.delete(key)))
  }
  return answers.get(key)!
}

export function askSync(args: readonly string[], options: ProgramOptions = {}): string {
  const key = answerKey(args, options)
  const { executable, env } = options
  if (!answers.has(key)) answers.set(key, String(captureSync('ffmpeg', args, { executable, env }).stdout))
  return answers.get(key)!
}
