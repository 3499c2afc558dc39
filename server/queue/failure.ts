import type { ApiError } from '../../lib/api/wire.ts'
import { InputError, messageOf } from '../../lib/errors.ts'
import { codeOf, isDiskFull } from '../store/files.ts'

/** A failure as it travels between processes. `input` means that trying again cannot help. */
export interface Failure extends ApiError {
  input?: boolean
}

/** A job failed through no fault of its input. */
export class JobError extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message)
  }
}

export const diskFull: ApiError = { code: 'disk_full', message: "The server's disk is full" }

/** Users see the message, so paths under the data folder are cut down to their last name. */
export function failureOf(error: unknown, data: string): Failure {
  const message = messageOf(error)
    .split(data)
    .map((piece, index) => (index ? piece.replace(/^[^\s'"]*[\\/]/, '') : piece))
    .join('')
  if (error instanceof JobError) return { code: error.code, message }
  if (error instanceof InputError) return { code: error.code, message, input: true }
  if (isDiskFull(error)) return diskFull
  const fromFfmpeg = error instanceof Error && error.name === 'FFmpegError'
  return { code: fromFfmpeg ? 'ffmpeg_failed' : 'job_failed', message: message || String(codeOf(error)) }
}

export function errorOf({ code, message, input }: Failure): Error {
  return input ? new InputError(message, code) : new JobError(message, code)
}
