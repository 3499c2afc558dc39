import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ErrorResponse } from '../../lib/api/wire.ts'
import { InputError, messageOf } from '../../lib/errors.ts'
import { diskFull, JobError } from '../queue/failure.ts'
import { TooManyRenders } from '../queue/renders.ts'
import { isDiskFull } from '../store/files.ts'

export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly extra: Omit<ErrorResponse, 'error'> = {},
  ) {
    super(message)
  }
}

/** The same for what does not exist and for what is another user's. */
export function notFound(kind: string, id: string): HttpError {
  return new HttpError(404, 'not_found', `There is no ${kind} "${id.slice(0, 200)}"`)
}

/** Gives an `InputError` from `check` a more exact status than 400. */
export function withStatus(status: number, check: () => void): void {
  try {
    check()
  } catch (error) {
    throw error instanceof InputError ? new HttpError(status, error.code, error.message) : error
  }
}

function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  if (error instanceof TooManyRenders) return new HttpError(429, error.code, error.message)
  if (error instanceof InputError)
    return new HttpError(error.code === 'not_media' ? 415 : 400, error.code, error.message)
  if (error instanceof JobError)
    return new HttpError(error.code === diskFull.code ? 507 : 500, error.code, error.message)
  if (isDiskFull(error)) return new HttpError(507, diskFull.code, diskFull.message)
  const { statusCode = 500 } = Object(error) as { statusCode?: number }
  if (statusCode < 500) return new HttpError(statusCode, 'bad_request', messageOf(error))
  return new HttpError(500, 'internal_error', 'The server failed. Its log has the reason.')
}

/** Whether the request itself was wrong, or too much for the disk. */
export function isRefusal(error: unknown): boolean {
  const { status } = toHttpError(error)
  return status < 500 || status === 507
}

/** A client that is still sending only hears a refusal if its bytes are taken for a little longer. */
function drain({ raw }: FastifyRequest): void {
  if (raw.complete || raw.destroyed) return
  const timer = setTimeout(() => raw.complete || raw.destroy(), 5000).unref()
  raw.once('close', () => clearTimeout(timer)).resume()
}

export function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, code, message, extra } = toHttpError(error)
  if (status >= 500 && !reply.raw.destroyed) request.log.error({ err: error }, 'request failed')
  if (status === 401) reply.header('www-authenticate', 'Bearer')
  drain(request)
  const body: ErrorResponse = { error: { code, message }, ...extra }
  reply.removeHeader('content-disposition').removeHeader('etag').header('cache-control', 'no-store')
  void reply.code(status).type('application/json').send(body)
}
