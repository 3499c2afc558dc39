export type FFmpegErrorCode = 'failed' | 'missing' | 'too-old' | 'timeout' | 'stalled' | 'unsupported'

export interface FFmpegErrorDetails {
  readonly args?: readonly string[]
  readonly log?: string
  readonly exitCode?: number | null
  readonly signal?: string | null
  readonly cause?: unknown
}

/** FFmpeg or ffprobe could not do what was asked. The message is its own reason, where it gave one. */
export class FFmpegError extends Error {
  override readonly name = 'FFmpegError'
  readonly args: readonly string[]
  /** The end of what it printed. */
  readonly log: string
  readonly exitCode: number | null
  readonly signal: string | null

  constructor(
    readonly code: FFmpegErrorCode,
    message: string,
    details: FFmpegErrorDetails = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause })
    this.args = details.args ?? []
    this.log = details.log ?? ''
    this.exitCode = details.exitCode ?? null
    this.signal = details.signal ?? null
  }
}
